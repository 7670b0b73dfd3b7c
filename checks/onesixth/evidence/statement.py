"""A claim as a function of one case, which both its search and its witnesses' replay call."""

from collections.abc import Callable, Iterable, Mapping
from typing import Generic, TypeVar

from attrs import frozen

from onesixth.evidence.claim import Finding, Judgement, Request, Verdict, held
from onesixth.evidence.shrinking import shrink
from onesixth.evidence.witness import instance_witness
from onesixth.files.located import Located
from onesixth_spec.readings import REPAIRED, Reading

Case = TypeVar("Case")


def is_repaired(reading: Reading) -> bool:
    return reading.name == REPAIRED.name


@frozen
class Statement(Generic[Case]):
    claim_id: str
    read: Callable[[Located], Case]
    write: Callable[[Case], Mapping[str, object]]
    evaluate: Callable[[Case, Reading], Judgement | None]
    """`None` where the case does not meet the hypothesis."""
    counted: tuple[str, ...] = ()
    """Figures that mark a case as one that tests the claim, when they are not 0 or empty."""
    smaller: Callable[[Case], Iterable[Case]] | None = None
    """Simpler cases to try in place of a violation. Following them must come to an end."""

    def judge(self, node: Located, reading: Reading) -> Judgement:
        judgement = self.evaluate(self.read(node), reading)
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
        met, coverage = 0, dict.fromkeys(self.counted, 0)
        for case in cases:
            judgement = self.evaluate(case, request.reading)
            if judgement is None:
                continue
            met += 1
            if judgement.violated:
                case, judgement = self._shrunk(case, judgement, request.reading)
                witness = instance_witness(
                    self.claim_id, request.reading, self.judge, self.write(case)
                )
                remarks = (judgement.explanation, *notes)
                return Finding(Verdict.REFUTED, scope, met, assumptions, (witness,), remarks)
            for name in self.counted:
                coverage[name] += bool(judgement.figures[name])
        details = {"coverage": coverage} if coverage else {}
        return held(verdict, scope, met, assumptions=assumptions, notes=notes, details=details)

    def _shrunk(self, case: Case, judgement: Judgement, reading: Reading) -> tuple[Case, Judgement]:
        def violation(simpler: Case) -> Judgement | None:
            found = self.evaluate(simpler, reading)
            return found if found and found.violated else None

        return shrink(case, judgement, self.smaller or (lambda _: ()), violation)
