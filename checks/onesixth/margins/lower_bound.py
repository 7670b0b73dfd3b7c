"""The lower number: a potential is mended until no round falls short, and its text is proved."""

from collections.abc import Mapping
from fractions import Fraction
from functools import partial
from typing import Any

from attrs import evolve, frozen

from onesixth.claims.deciding import decide
from onesixth.core.evaluated import evaluated
from onesixth.core.model.transition import Transition
from onesixth.core.promises import CodeKind
from onesixth.core.solver import UnprovedError
from onesixth.core.statements.survival import SurvivalStatement
from onesixth.core.variants.python import PythonVariant, own_rule
from onesixth.evidence.claim import Request, Verdict
from onesixth.margins.counter_rounds import CounterRounds
from onesixth.margins.kinds import TablePotential
from onesixth.margins.potential_text import potential_text, reads_the_bound
from onesixth.margins.programme import Programme
from onesixth.proofs.invariant import OWN_PART
from onesixth.proofs.theorem.survival import survival_statement, survival_theorem
from onesixth.proofs.variant_proofs import proofs_for
from onesixth.simulation.stalling.memories import MemoryField
from onesixth.variants.loading import with_appended
from onesixth_spec.constants import Constants
from onesixth_spec.noiseless import Role

_MOST_STEPS = 40
_NO_POTENTIAL = "no potential of this form rises in every round, even with no corruption"


@frozen(kw_only=True)
class LowerBound:
    value: Fraction = Fraction(0)
    potential: str = ""
    reason: str = ""
    """Why it is 0, if it is."""
    rests_on: tuple[str, ...] = ()
    trusts: tuple[str, ...] = ()


def prove_lower_bound(
    constants: Constants, programme: Programme, first: TablePotential | None
) -> LowerBound:
    """`first` is the best potential for the rounds that the programme has so far."""
    if first is None:
        return LowerBound(reason=_NO_POTENTIAL)
    own_text = (
        constants.code.sources[str(constants.path)] if isinstance(constants, PythonVariant) else ""
    )
    if reads_the_bound(own_text):
        return LowerBound(
            reason="the variant reads a constant of the bound, which a potential sets"
        )
    ranges = {} if own_rule(constants, "invariant") else _ranges(programme)
    text = potential_text(first, constants, ranges, own_text)
    try:
        # Every potential has the same rounds, so one loading serves the whole search.
        variant = searched = with_appended(constants, text)
        assumed = tuple(
            evaluated(lambda: _round(searched, CodeKind.SENSITIVE, Role.ALICE).invariant)
        )
        while True:
            if (best := _best_potential(first, programme, searched, assumed)) is None:
                return LowerBound(
                    reason=f"{_NO_POTENTIAL}, from every state that the invariant allows"
                )
            if (mended := potential_text(best, constants, ranges, own_text)) != text:
                text, variant = mended, with_appended(constants, mended)
            kept = proofs_for(variant).runs.invariant().parts
            if set(assumed) <= set(kept):
                return _proved(text, variant)
            first, assumed = best, tuple(name for name in assumed if name in kept)
            ranges = ranges if OWN_PART in kept else {}
    except UnprovedError as error:
        return LowerBound(reason=error.failure.reason)


def _round(variant: Constants, code: CodeKind, sender: Role) -> Transition:
    return proofs_for(variant).round_on(code, sender)


def _ranges(programme: Programme) -> Mapping[MemoryField, set[Any]]:
    """The values that each number in the memory has been seen to take."""
    memories = {memory for each in programme.costs for memory in each.before.memories}
    seen = {f: {each[at] for each in memories} for at, f in enumerate(programme.watched.fields)}
    return {
        f: values
        for f, values in seen.items()
        if not any(isinstance(v, bool | str) for v in values)
    }


def _best_potential(
    first: TablePotential, programme: Programme, variant: Constants, assumed: tuple[str, ...]
) -> TablePotential | None:
    """It meets Lemma 6.12 on every code too, unless that would lower its rate."""

    def searches(code: CodeKind) -> list[CounterRounds]:
        rounds = (_round(variant, code, sender) for sender in Role)
        return [evaluated(partial(CounterRounds, on, programme.watched, assumed)) for on in rounds]

    needed = searches(CodeKind.INJECTIVE)
    both = [*searches(CodeKind.SENSITIVE), *needed]
    general = _mended(first, evolve(programme, costs=dict(programme.costs)), both)
    if general and general.rate + programme.tolerance >= first.rate:
        return general
    best = _mended(first, programme, needed)
    return general if general and best and general.rate >= best.rate else best


def _mended(
    potential: TablePotential, programme: Programme, searches: list[CounterRounds]
) -> TablePotential | None:
    """Adds the rounds that it finds to the `programme`. `None` if they leave no positive rate."""
    for _ in range(_MOST_STEPS):
        # One search's rounds mend most of the next one's, so that is asked only if there are none.
        each_finds = (list(each.against(potential, programme.is_curved)) for each in searches)
        if not (found := next(filter(None, each_finds), [])):
            break
        price = potential.epsilon_price
        if all(each.needs_epsilon for each in found):
            potential = evolve(potential, epsilon_price=2 * price)
            continue
        for each in found:
            if not each.needs_epsilon:
                programme.add(each.outlined, each.corruption)
        if (best := programme.best(enough=potential.rate)) is None:
            return None
        potential = evolve(best, epsilon_price=price)
    return potential


def _proved(text: str, variant: Constants) -> LowerBound:
    request = Request(constants=variant)
    proof = decide(partial(survival_statement, variant), survival_theorem, request, scope="")
    statement = proof.ruling.statement if proof.ruling else None
    if proof.verdict is not Verdict.PROVED or not isinstance(statement, SurvivalStatement):
        return LowerBound(reason=proof.notes[0].removeprefix("No proof: ").removesuffix("."))
    return LowerBound(
        value=statement.resilience, potential=text, rests_on=proof.rests_on, trusts=proof.trusts
    )
