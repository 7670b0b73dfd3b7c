"""A claim as a function of one case, which both its search and its witnesses' replay call."""

from collections.abc import Callable, Iterable, Mapping
from typing import Generic, TypeVar

from attrs import frozen

from onesixth.errors import InputError
from onesixth.evidence.claim import Finding, Judgement, Request, Verdict, held
from onesixth.evidence.shrinking import shrink
from onesixth.evidence.witness import FORMAT, UnsteadyError
from onesixth.files.located import Located
from onesixth.files.writing import Document, jsonable
from onesixth_spec.readings import REPAIRED, Reading

Case = TypeVar("Case")


RAISED = "raised"
"""The one figure of a witness for a case on which a user's claim raised."""


class CaseError(InputError):
    """A user's claim raised on a case, or gave no truth value. The message names both."""

    witness: Document | None = None
    """That case, in a form that `replay` shows."""


def is_repaired(reading: Reading) -> bool:
    return reading.name == REPAIRED.name


@frozen
class CaseTest(Generic[Case]):
    claim_id: str
    read: Callable[[Located], Case]
    write: Callable[[Case], Mapping[str, object]]
    evaluate: Callable[[Case, Reading], Judgement | None]
    """`None` where the case does not meet the hypothesis."""
    counted: tuple[str, ...] = ()
    """Figures that mark a case as one that tests the claim, when they are not 0 or empty."""
    smaller: Callable[[Case], Iterable[Case]] | None = None
    """Simpler cases to try in place of a violation. Following them must come to an end."""
    explain: Callable[[Case, Judgement], Judgement] | None = None
    """Adds to a violation's explanation what is too slow to work out for every case."""

    def judge(self, node: Located, reading: Reading) -> Judgement:
        judgement = self.evaluate(case := self.read(node), reading)
        if judgement and judgement.violated and self.explain:
            judgement = self.explain(case, judgement)
        return judgement or Judgement(False, {}, "The instance does not meet the hypothesis.")

    def search(
        self,
        cases: Iterable[Case],
        request: Request,
        scope: str,
        *,
        verdict: Verdict = Verdict.EXHAUSTED,
        assumptions: tuple[str, ...] = (),
        notes: tuple[str, ...] = (),
    ) -> Finding:
        """Stop at the first violation. It is a smallest one if `cases` come in order of size."""
        reading, met, coverage = request.reading, 0, dict.fromkeys(self.counted, 0)
        for case in cases:
            judgement = self._outcome(case, reading)
            if isinstance(judgement, CaseError):
                raise self._with_witness(judgement, case, reading)
            if judgement is None:
                continue
            met += 1
            if judgement.violated:
                witness, explanation = self._confirmed(self.shrunk(case, reading), reading)
                told = (explanation, *notes)
                return Finding(Verdict.REFUTED, scope, met, assumptions, (witness,), told)
            for name in self.counted:
                coverage[name] += bool(judgement.figures[name])
        details = {"coverage": coverage} if coverage else {}
        return held(verdict, scope, met, assumptions=assumptions, notes=notes, details=details)

    def _confirmed(self, case: Case, reading: Reading) -> tuple[Document, str]:
        """A violation's witness and explanation, from judging the case as it is read back."""
        judgement = self.judge(Located(jsonable(self.write(case)), "instance"), reading)
        if not judgement.violated:
            problem = "the instance found does not break the claim on the spec"
            raise UnsteadyError(f"{self.claim_id}: {problem}")
        return self._witness(case, reading, judgement.figures), judgement.explanation

    def _witness(self, case: Case, reading: Reading, figures: Mapping[str, object]) -> Document:
        return {
            "format": FORMAT,
            "kind": "instance",
            "claim": self.claim_id,
            "reading": reading.name,
            "instance": dict(self.write(case)),
            "figures": dict(figures),
        }

    def shrunk(self, case: Case, reading: Reading) -> Case:
        """A simpler violation. A simpler case on which the claim raises does not count as one."""

        def violation(simpler: Case) -> Judgement | None:
            found = self._outcome(simpler, reading)
            return found if isinstance(found, Judgement) and found.violated else None

        smallest, _ = shrink(case, None, self.smaller or (lambda _: ()), violation)
        return smallest

    def _outcome(self, case: Case, reading: Reading) -> Judgement | CaseError | None:
        try:
            return self.evaluate(case, reading)
        except CaseError as error:
            return error

    def _with_witness(self, error: CaseError, case: Case, reading: Reading) -> CaseError:
        def raised(simpler: Case) -> CaseError | None:
            found = self._outcome(simpler, reading)
            return found if isinstance(found, CaseError) else None

        case, error = shrink(case, error, self.smaller or (lambda _: ()), raised)
        error.witness = self._witness(case, reading, {RAISED: True})
        return error
