"""Lemma 5.13: few prefixes of two strings are far apart in suffix distance."""

from fractions import Fraction
from itertools import product
from typing import Any, TypeAlias

from onesixth.cases.code_cases import fractions_up_to
from onesixth.claims.deductions import Deduction, prove
from onesixth.errors import HarnessError
from onesixth.evidence.claim import Claim, Finding, Judgement, Request, Verdict
from onesixth.evidence.statement import Statement
from onesixth.files.located import Located
from onesixth.files.writing import Document
from onesixth_spec.layered import Word, suffix_distance
from onesixth_spec.readings import Reading

Case: TypeAlias = tuple[Word, Fraction]
"""The places where two strings differ, marked 1, and α."""

MOST_LENGTH = 200


def read(node: Located) -> Case:
    fields = node.fields(["differences", "alpha"])
    marks, alpha = fields["differences"].items(), fields["alpha"].rational()
    if len(marks) > MOST_LENGTH:
        fields["differences"].fail(f"may hold at most {MOST_LENGTH} places")
    if alpha <= 0:
        fields["alpha"].fail("must be more than 0")
    return tuple(mark.integer(0, 1) for mark in marks), alpha


def write(case: Case) -> Document:
    return {"differences": case[0], "alpha": case[1]}


def next_deficit(carried: Any, differs: Any, alpha: Any) -> Any:
    """The most that a suffix's differences exceed α·length, from max(that, 0) a place earlier."""
    return carried + differs - alpha


def far_prefixes(differences: Word, alpha: Fraction) -> list[int]:
    lengths = range(1, len(differences) + 1)
    return [n for n in lengths if suffix_distance(differences[:n], (0,) * n) >= alpha]


def evaluate(case: Case, _reading: Reading) -> Judgement:
    differences, alpha = case
    far, allowed = far_prefixes(differences, alpha), sum(differences) / alpha
    text = f"The prefixes of lengths {far} are α or more apart, and the lemma allows {allowed}."
    if len(far) <= allowed and far != _far_by_deficit(differences, alpha):
        raise HarnessError(f"lemma-5.13: the proof's deficit departs from the spec on {case}")
    return Judgement(len(far) > allowed, {"far_prefixes": far, "allowed": allowed}, text)


def _far_by_deficit(differences: Word, alpha: Fraction) -> list[int]:
    deficit, far = Fraction(0), []
    for length, differs in enumerate(differences, 1):
        deficit = next_deficit(max(deficit, Fraction(0)), differs, alpha)
        far += [length] * (deficit >= 0)
    return far


def induction() -> list[Deduction]:
    """The invariant: α·(far prefixes) + max(deficit, 0) is at most the differences so far."""
    import z3

    alpha, far, carried, total, differs, n, beta = z3.Reals(
        "alpha far carried total differs n beta"
    )

    def invariant(far: Any, carried: Any, total: Any) -> Any:
        return z3.And(carried >= 0, alpha * far + carried <= total)

    deficit = next_deficit(carried, differs, alpha)
    before = [alpha > 0, invariant(far, carried, total)]
    step = [*before, z3.Or(differs == 0, differs == 1)]
    return [
        Deduction("start", [far == 0, carried == 0, total == 0], invariant(far, carried, total)),
        Deduction("far", [*step, deficit >= 0], invariant(far + 1, deficit, total + differs)),
        Deduction("close", [*step, deficit < 0], invariant(far, 0, total + differs)),
        Deduction("end", [*before, total == beta * n], n - far >= (1 - beta / alpha) * n),
    ]


def check(request: Request) -> Finding:
    most = 10 if request.deep else 6
    alphas = [Fraction(1), Fraction(3, 2), *fractions_up_to(most)]
    marks = (each for length in range(1, most + 1) for each in product((0, 1), repeat=length))
    scope = f"every pair of strings of length ≤ {most}, at {len(alphas)} values of α up to 3/2"
    searched = FREQUENCY.search(product(marks, alphas), request, scope)
    link = (
        "a prefix is α or more apart in suffix distance exactly when its deficit is 0 or more, "
        "which is compared with the spec in each concrete case"
    )
    return prove(
        FREQUENCY.claim_id, induction(), request, searched, "every n, β and α > 0", (link,)
    )


FREQUENCY = Statement("lemma-5.13", read, write, evaluate)

CLAIMS = (
    Claim(
        id=FREQUENCY.claim_id,
        title="Most prefixes are close in suffix distance",
        hypothesis="two strings of length n differ in βn places, and α > 0",
        conclusion="at least (1 − β/α)·n of their prefixes are under α apart in suffix distance",
        check=check,
        expected=Verdict.PROVED,
        judge=FREQUENCY.judge,
    ),
)
