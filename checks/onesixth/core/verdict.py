"""The verdicts, and the one function that gives `proved`: it holds a theorem to its statement."""

from enum import StrEnum
from typing import TYPE_CHECKING

from attrs import field, frozen

from onesixth_spec.constants import Constants
from onesixth_spec.readings import Reading

if TYPE_CHECKING:  # Every command names the verdicts, and few should wait for Z3 to load.
    from onesixth.core.statement import Statement
    from onesixth.core.theorems import Theorem

_SEAL = object()


class Verdict(StrEnum):
    """What checking a claim showed. It compares equal to its own name, such as `"proved"`."""

    PROVED = "proved"
    EXHAUSTED = "exhausted"
    SAMPLED = "sampled"
    REFUTED = "refuted"
    VACUOUS = "vacuous"
    UNKNOWN = "unknown"
    CITED = "cited"

    @property
    def holds(self) -> bool:
        """Whether the claim was true throughout the verdict's scope."""
        return self in (Verdict.PROVED, Verdict.EXHAUSTED, Verdict.SAMPLED)


@frozen(eq=False)
class Ruling:
    """Whether a theorem proves a statement."""

    verdict: Verdict
    """`proved` or `unknown`."""
    reason: str
    """Why it is `unknown`."""
    statement: "Statement"
    theorem: "Theorem"
    _seal: object = field(default=None, kw_only=True, repr=False)

    def __attrs_post_init__(self) -> None:
        if self._seal is not _SEAL:
            raise TypeError("only `rule_on` makes a ruling")
        object.__setattr__(self, "_seal", None)

    def proves(self, claim_id: str, constants: Constants, reading: Reading | None) -> bool:
        """Whether this is a proof of that very claim, for that variant and in that reading.

        `reading` is `None` for a claim that is the same in both.
        """
        statement = self.statement
        return (
            self.verdict is Verdict.PROVED
            and statement.claim_id == claim_id
            and (reading is None or statement.reading in (None, reading))
            and (statement.rules is None or same_rules(statement.rules, constants))
        )


def same_rules(first: object, second: object) -> bool:
    """Two loadings of one variant's file are equal, but each has its own functions."""
    return first == second and getattr(first, "code", None) is getattr(second, "code", None)


def rule_on(statement: "Statement", theorem: "Theorem") -> Ruling:
    """`proved` if the theorem is the statement's own formula, under no other hypothesis."""
    reason = _flaw(statement, theorem)
    verdict = Verdict.UNKNOWN if reason else Verdict.PROVED
    return Ruling(verdict, reason, statement, theorem, seal=_SEAL)


def _flaw(statement: "Statement", theorem: "Theorem") -> str:
    if not theorem.formula.eq(statement.formula):
        return "what was proved is not the claim's statement"
    allowed = {premise for each in statement.hypotheses for premise in each.hypotheses}
    if left := [each.sentence for each in theorem.hypotheses if each not in allowed]:
        return f"nothing discharges the hypothesis '{left[0]}'"
    about_runs = (each.rules for each in theorem.premises if each.rules is not None)
    if not all(same_rules(rules, statement.rules) for rules in about_runs):
        return "the proof is about other rules than the claim"
    return ""
