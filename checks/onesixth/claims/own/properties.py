"""A user's hypothesis and conclusion, asked of one case at a time."""

import inspect
from collections.abc import Callable, Iterable, Mapping
from typing import Any, Generic, TypeVar

from attrs import evolve, frozen

from onesixth.claims.failing_part import failing_part
from onesixth.core.variants.applying import followed_by
from onesixth.errors import InputError, quoted
from onesixth.evidence.case_test import CaseError, CaseTest
from onesixth.evidence.claim import Judgement
from onesixth.files.located import Located
from onesixth.files.numbers import is_boolean
from onesixth.runtime.carrying import DeferredCall
from onesixth.runtime.user_code import blaming
from onesixth_spec.readings import Reading

Case = TypeVar("Case")


@frozen(kw_only=True)
class CaseKind(Generic[Case]):
    """What a claim needs to know of its kind of case."""

    read: Callable[[Located], Case]
    write: Callable[[Case], Mapping[str, object]]
    smaller: Callable[[Case], Iterable[Case]]
    figures: Callable[[Case], Mapping[str, object]]
    in_words: Callable[[Case], str]
    """A sentence with no full stop."""


@frozen(kw_only=True, eq=False)
class OwnProperty(Generic[Case]):
    claim_id: str
    given: Callable[[Case], bool] | None
    conclusion: Callable[[Case], bool]
    kind: CaseKind[Case]
    file: str
    line: int
    namespaces: list[dict[str, Any]]
    """The globals of the user's modules, whose imports from the spec follow a variant."""
    statement_again: DeferredCall
    """The decorator's calls, with which another process can state the same claim."""

    @property
    def statement(self) -> CaseTest[Case]:
        kind = self.kind
        return CaseTest(
            self.claim_id,
            kind.read,
            kind.write,
            self._evaluate,
            smaller=kind.smaller,
            explain=self._explained,
        )

    def holds(self, case: Case) -> bool | None:
        """`None` where the case does not meet the hypothesis."""
        with followed_by(self.namespaces):
            if self.given is not None and not self._ask(self.given, "hypothesis", case):
                return None
            return self._ask(self.conclusion, "property", case)

    def _ask(self, function: Callable[[Case], bool], name: str, case: Case) -> bool:
        try:
            with blaming(self.file, f"the {name} of {self.claim_id}: ", self.line):
                answer: object = function(case)
                if not is_boolean(answer):
                    kind = "" if answer is None else f" ({type(answer).__name__})"
                    raise InputError(
                        f"returned {quoted(answer)}{kind}; it must return True or False"
                    )
        except InputError as error:
            raise CaseError(f"{self.kind.in_words(case)}: {error}") from None
        return bool(answer)

    def _evaluate(self, case: Case, _reading: Reading) -> Judgement | None:
        if (holds := self.holds(case)) is None:
            return None
        if holds:
            return Judgement(False, {}, "The property is True of this case.")
        text = f"{self.kind.in_words(case)}. The property is False there."
        return Judgement(True, self.kind.figures(case), text)

    def _explained(self, case: Case, judgement: Judgement) -> Judgement:
        with followed_by(self.namespaces), blaming(self.file):
            part = failing_part(self.conclusion, case)
        return evolve(judgement, explanation=f"{judgement.explanation} {part}".strip())


def in_words(function: object, otherwise: str) -> str:
    """The first line of a function's docstring, or else its name."""
    name = getattr(function, "__name__", "")
    if not name.isidentifier():
        return otherwise
    return (inspect.getdoc(function) or name.replace("_", " ")).splitlines()[0]
