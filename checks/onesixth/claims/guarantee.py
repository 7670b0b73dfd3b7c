"""`guarantee`: a proved bound on the chance of a wrong output, against every adaptive adversary."""

import atexit
import math
import os
import re
import sys
import threading
from bisect import bisect_left
from fractions import Fraction
from functools import cache, partial
from typing import Final, TypeAlias

from attrs import evolve, frozen

from onesixth.claims.deciding import decide
from onesixth.claims.own_invariant import invariant_notes
from onesixth.core.promises import CodeKind
from onesixth.core.solver import UnprovedError
from onesixth.core.variants.python import own_rule
from onesixth.errors import InputError, NoAnswerError, quoted
from onesixth.evidence.claim import Request, Verdict
from onesixth.evidence.provenance import provenance
from onesixth.evidence.showing import ShownAsTable
from onesixth.files.arguments import checked_timeout
from onesixth.files.located import Located
from onesixth.files.numbers import checked_epsilon, checked_even, exact
from onesixth.files.variant import constants_document
from onesixth.files.writing import Document
from onesixth.hunting.codebooks import impossible_ecc
from onesixth.proofs.theorem.budget import BudgetBound
from onesixth.proofs.theorem.charged_rounds import INJECTIVE_COUNT, SHARP_COUNT
from onesixth.proofs.theorem.every_round import ALLOWANCES, Allowances
from onesixth.proofs.theorem.own_potential import own_allowances
from onesixth.proofs.theorem.shortfall import Analysis
from onesixth.runtime.time_limit import USUAL_TIMEOUT
from onesixth.runtime.workers import Worker
from onesixth.variants.argument import VariantChoice, variant_constants, while_running
from onesixth_spec.boosting.logarithms import ln
from onesixth_spec.constants import Constants
from onesixth_spec.protocol import message_count
from onesixth_spec.readings import REPAIRED

Number: TypeAlias = Fraction | int | float | str

FORMAT: Final = 1
BUDGET_STEPS: Final = 10**9
"""The budget that is found for a given failure is a multiple of one over this."""
MOST_DIGITS: Final = 100
_WIDER_ALLOWANCES: Final = (1, 3)
"""A variant may move its potential further in a round than the paper's protocol does."""
_POWER_OF_TWO = re.compile(r"\s*2\s*(?:\^|\*\*)\s*(?:\((.*)\)|(.*?))\s*")
_prover_is_free = threading.Lock()


@frozen(kw_only=True)
class Guarantee(ShownAsTable):
    """No adversary within `budget` makes a party wrong with probability over 2^`log2_failure`."""

    n0: int
    """The length of the noiseless protocol."""
    epsilon: Fraction
    """The ε of Protocol 3."""
    rounds: int
    """K, the number of messages."""
    code: str
    """What the layered code is assumed to be: "injective" or "sensitive"."""
    constants: Constants
    """The paper's, or the variant's."""
    budget: Fraction
    """The share of all bits that the adversary may flip."""
    log2_failure: Fraction = Fraction(0)
    """Rounded up. It is 0 if nothing can be promised."""
    reason: str = ""
    """Why nothing can be promised, if that is so."""
    rests_on: tuple[str, ...] = ()
    """The ids of the claims that the proof uses directly."""
    trusts: tuple[str, ...] = ()
    """The unproved facts that the proof uses."""

    @property
    def promised(self) -> bool:
        """Whether the bound is below 1."""
        return self.log2_failure < 0

    def _rows(self) -> list[tuple[object, ...]]:
        bound = f"at most 2^{math.ceil(self.log2_failure)}" if self.promised else self.reason
        row = self.n0, self.epsilon, self.rounds, self.code, self.budget, bound or "no promise"
        return [("n0", "ε", "rounds", "code", "budget", "failure"), row]

    def to_json(self) -> Document:
        """The document that `onesixth guarantee --json` prints."""
        return {
            "format": FORMAT,
            "kind": "guarantee",
            "provenance": provenance(self.constants),
            "n0": self.n0,
            "epsilon": self.epsilon,
            "rounds": self.rounds,
            "code": self.code,
            "constants": constants_document(self.constants),
            "budget": self.budget,
            "log2_failure": self.log2_failure,
            "reason": self.reason,
            "rests_on": list(self.rests_on),
            "trusts": list(self.trusts),
        }


def guarantee(
    *,
    n0: int,
    epsilon: Number,
    budget: Number | None = None,
    failure: Number | None = None,
    rounds: int | None = None,
    code: str = "injective",
    variant: VariantChoice = None,
    timeout: float | None = None,
) -> Guarantee:
    """Prove a bound on the probability that Protocol 3 ends with a wrong transcript.

    The bound holds for every noiseless protocol and every adaptive adversary. The first call for a
    variant proves its lemmas, and later calls reuse them.

    Args:
        n0: The length of the noiseless protocol, an even number.
        epsilon: The ε of Protocol 3, between 0 and 1/6.
        budget: The share of all bits that may be flipped. Give this or `failure`.
        failure: The probability to stay under, such as "1e-9" or "2^-40". The result then has the
            largest budget that is certified, to nine decimals.
        rounds: K, an even number. The default is n0/ε, rounded up to an even number.
        code: "injective" for a layered code that is injective in each layer, as `simulate` uses by
            default, or "sensitive" for any ε-sensitive one.
        variant: A variant's file, or `Constants`.
        timeout: The seconds that the proof may take, after which nothing is promised. The default
            is 600.

    >>> guarantee(n0=20_000, epsilon="1/200", budget="0.15").log2_failure < -40
    True
    """
    if (budget is None) == (failure is None):
        raise InputError("give either a budget or a failure probability, and not both")
    length, error = _size(n0, "n0"), _short(checked_epsilon(epsilon), "epsilon")
    messages = message_count(length, error) if rounds is None else _size(rounds, "rounds")
    kind = CodeKind(Located(code, "code").choice(CodeKind))
    share = Fraction(0) if budget is None else _checked_budget(budget)
    target = None if failure is None else _log2_below(failure)
    timeout = checked_timeout(timeout)
    constants = variant_constants(variant, python=True, timeout=timeout)

    nothing = Guarantee(
        n0=length, epsilon=error, rounds=messages, code=str(kind), constants=constants, budget=share
    )
    if obstacle := impossible_ecc(constants, error):
        return evolve(nothing, reason=f"no binary code has this variant's distances: {obstacle}")
    try:
        with _prover_is_free:
            prover = _prover(os.getpid())
            prover.call(partial(_move_to, os.getcwd(), dict(os.environ), sys.path))
            return prover.call(partial(_proved, nothing, target), timeout or USUAL_TIMEOUT)
    except NoAnswerError as stop:
        return evolve(nothing, reason=f"the proof gave no answer: {stop}{while_running(constants)}")


@cache
def _prover(_process: int) -> Worker:
    """It lasts as long as this process, and so keeps its lemmas. A fork gets one of its own."""
    atexit.register((worker := Worker()).__exit__)
    return worker


def _move_to(folder: str, environment: dict[str, str], libraries: list[str]) -> None:
    """A variant must find the same data files, environment and libraries as the caller does."""
    os.chdir(folder)
    os.environ.clear()
    os.environ.update(environment)
    sys.path[:] = libraries


def _proved(nothing: Guarantee, target: Fraction | None) -> Guarantee:
    """Runs in the worker. `nothing` has what was asked, with no promise yet."""
    constants, kind, unproved = nothing.constants, CodeKind(nothing.code), ""
    length, error, messages, share = nothing.n0, nothing.epsilon, nothing.rounds, nothing.budget
    limit = INJECTIVE_COUNT if kind is CodeKind.INJECTIVE else SHARP_COUNT
    try:
        to_try = _allowances(constants, kind)
    except UnprovedError as unbounded:
        return evolve(nothing, reason=f"the variant's potential promises nothing: {unbounded}")
    for allowances in to_try:
        analysis = Analysis(
            constants=constants, reading=REPAIRED, limit=limit, allowances=allowances
        )
        bound = BudgetBound(
            analysis=analysis, n0=length, epsilon=error, rounds=messages, budget=share
        )
        if reason := _why_nothing(bound, target):
            return evolve(nothing, reason=unproved or reason)
        if target is not None:
            bound = _with_largest_budget(bound, target)
        proof = decide(bound.statement, bound.theorem, Request(constants=constants), scope="")
        if proof.verdict is not Verdict.PROVED:
            problem = proof.notes[0].removeprefix("No proof: ").removesuffix(".")
            problem = "; ".join((problem, *invariant_notes(constants, 0)))
            unproved = f"the lemmas are not proved for this protocol: {problem}"
            continue
        return evolve(
            nothing,
            budget=bound.budget,
            log2_failure=bound.log2_failure,
            rests_on=proof.rests_on,
            trusts=proof.trusts,
        )
    return evolve(nothing, reason=unproved)


def _allowances(constants: Constants, kind: CodeKind) -> list[Allowances]:
    if not own_rule(constants, "potential"):
        return [ALLOWANCES[kind].times(factor) for factor in _WIDER_ALLOWANCES]
    return [own_allowances(constants, kind)]


def _with_largest_budget(bound: BudgetBound, target: Fraction) -> BudgetBound:
    """`bound` itself has a budget of 0, and meets the target."""

    def with_steps(steps: int) -> BudgetBound:
        return evolve(bound, budget=Fraction(steps, BUDGET_STEPS))

    too_many = bisect_left(
        range(BUDGET_STEPS + 1), True, key=lambda steps: with_steps(steps).log2_failure > target
    )
    return with_steps(too_many - 1)


def _why_nothing(bound: BudgetBound, target: Fraction | None) -> str:
    clean = evolve(bound, budget=Fraction(0))
    if clean.shortfall <= 0:
        return (
            "even with no corruption, the progress that the proof can count on does not reach "
            "the end of the transcript; lower ε, or use more rounds"
        )
    if clean.log2_failure == 0:
        return "even with no corruption, the bound for so short a run is not below 1"
    if target is not None and clean.log2_failure > target:
        least = f"2^{float(clean.log2_failure):.6g}"
        return f"even with no corruption, the bound for so short a run is only {least}"
    if bound.log2_failure == 0:
        most = _with_largest_budget(clean, Fraction(-1, BUDGET_STEPS)).budget
        return f"at this size the proof reaches no budget over {float(most):.9g}"
    return ""


def _size(value: int, name: str) -> int:
    number = checked_even(Located(value, name).integer(), name)
    return int(_short(Fraction(number), name))


def _short(value: Fraction, name: str) -> Fraction:
    if max(value.numerator, value.denominator) > 10**MOST_DIGITS:
        raise InputError(f"{name} may have at most {MOST_DIGITS} digits here")
    return value


def _checked_budget(value: Number) -> Fraction:
    budget = exact(value, "budget")
    if not 0 <= budget <= 1:
        raise InputError(f"budget must lie between 0 and 1, not {quoted(budget)}")
    return _short(budget, "budget")


def _log2_below(failure: Number) -> Fraction:
    """log2 of the probability, rounded down."""
    if isinstance(failure, str) and (power := _POWER_OF_TWO.fullmatch(failure)):
        exponent = exact(power[1] or power[2] or "", "failure's exponent")
        if exponent < 0:
            return exponent
    elif 0 < (probability := exact(failure, "failure")) < 1:
        return ln(probability)[0] / ln(2)[0]
    raise InputError(f"failure must lie strictly between 0 and 1, not {quoted(failure)}")
