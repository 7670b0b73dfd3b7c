"""The obligations that prove a statement about one round for every size."""

from collections.abc import Iterator
from fractions import Fraction
from functools import cache

import z3
from attrs import frozen

from onesixth.proofs.obligations import Obligation
from onesixth.rounds.statements import STATEMENTS, Inequality, Term
from onesixth.smt.by_hand.any_round import AbstractRound, Flight, initial_state
from onesixth.smt.by_hand.potential import Round
from onesixth.smt.by_hand.reaction import Rules, cases
from onesixth.smt.by_hand.terms import all_of, lift, negate, total
from onesixth_spec.constants import PAPER, Constants
from onesixth_spec.noiseless import Role
from onesixth_spec.readings import Reading, Repair

EPSILON, HALF = z3.Real("epsilon"), z3.Int("half_n0")

BAD_ROUND_CREDIT = Fraction(10)
"""What Φ, in the proof of Theorem 6.6, adds for each round in or next to S."""
STEP_LIMIT = 20


@frozen(eq=False)
class AnyRound:
    """A round with a given sender, from any state and at any size."""

    model: AbstractRound
    round: Round
    hypothesis: tuple[Term, ...]


@cache
def any_round(
    constants: Constants, reading: Reading, sender: Role, closed: bool = False
) -> AnyRound:
    rules = Rules(constants, reading, EPSILON, constants.other_token - EPSILON)
    model = AbstractRound.fresh(rules, sender, HALF)
    sixth = Fraction(1, 6)
    in_range = [EPSILON >= 0, sixth >= EPSILON] if closed else [EPSILON > 0, sixth > EPSILON]
    hypothesis = (HALF >= 1, *in_range, rules.clean_words_are_heard(), *model.constraints(closed))
    return AnyRound(model, model.round(), tuple(map(lift, hypothesis)))


def epsilon_range(constants: Constants) -> str:
    """The ε that the proofs cover: those at which an uncorrupted word is heard as itself."""
    least = max(Fraction(0), constants.question_radius - constants.same_token)
    most = constants.other_token - constants.update_radius
    return f"({least}, 1/6)" if most >= Fraction(1, 6) else f"({least}, {most}]"


def invariant_obligations(constants: Constants, reading: Reading) -> Iterator[Obligation]:
    """The invariant holds at the start, and after any round, in S or not."""
    flight = Flight.fresh("opening")
    # Alice's guess is 1 and Bob's is empty, so their tokens agree only if round 1 is in S.
    distinct = negate(all_of(flight.matches, flight.outside))
    opening = initial_state(HALF, flight).invariant()
    yield Obligation("invariant-at-start", [HALF >= 1, distinct], opening)
    for sender in Role:
        general = any_round(constants, reading, sender)
        kept = all_of(*(general.model.successor(heads).invariant() for heads in (True, False)))
        yield Obligation(f"invariant-kept-{sender}-sends", general.hypothesis, kept)


def inequalities(
    claim: str, constants: Constants, reading: Reading, sender: Role
) -> list[Inequality]:
    return STATEMENTS[claim](
        any_round(constants, reading, sender).round.facts(), constants, reading
    )


def statement_obligations(claim: str, constants: Constants, reading: Reading) -> list[Obligation]:
    """With the paper's protocol, each case gets its own obligation where the statement covers all
    five, so that the twins show each one to be reached."""
    obligations = list(invariant_obligations(constants, reading))
    for sender in Role:
        general = any_round(constants, reading, sender)
        splits = {"": True}
        if claim == "lemma-6.12" and constants == PAPER:
            split = cases(general.model.heard, general.model.decoded)
            splits = {f"-case-{case}": condition for case, condition in split.items()}
        for index, inequality in enumerate(inequalities(claim, constants, reading, sender), 1):
            for suffix, condition in splits.items():
                obligations.append(
                    Obligation(
                        f"{sender}-sends-part-{index}-{inequality.party}{suffix}",
                        [*general.hypothesis, *map(lift, (*inequality.conditions, condition))],
                        lift(inequality.value >= inequality.bound),
                    )
                )
    return obligations


def step_obligations(reading: Reading) -> list[Obligation]:
    """What Azuma's inequality needs of Φ: its steps are under 20, and none near S goes down.

    With the repairs, Φ also rises in expectation when only one side of the coin leads into S.
    """
    obligations = list(invariant_obligations(PAPER, reading))
    for sender in Role:
        general = any_round(PAPER, reading, sender)
        now = general.round
        bound = PAPER.drift_bound(EPSILON, now.heard.corruption)
        for role in Role:
            name, steps = f"{sender}-sends-{role}", []
            for side, outcome in {"heads": now.heads, "tails": now.tails}.items():
                near = negate(all_of(now.previous_outside, now.round_outside, outcome.next_outside))
                steps.append([*now.change(outcome, role), (near, BAD_ROUND_CREDIT)])
                step = total(steps[-1]) - bound
                small = all_of(step < STEP_LIMIT, step > -STEP_LIMIT)
                obligations += [
                    Obligation(f"{name}-{side}-bounded", general.hypothesis, small),
                    Obligation(f"{name}-{side}-near-s", [*general.hypothesis, near], step >= 0),
                ]
            if reading.has(Repair.EMPTY_GUESSES) and reading.has(Repair.CLEAN_QUESTIONS):
                rises = now.expected(*steps) >= bound
                obligations.append(Obligation(f"{name}-rises", general.hypothesis, rises))
    return obligations
