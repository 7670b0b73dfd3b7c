"""From the cheapest stall to an attack: checked on longer runs, told in words, and tabled."""

from collections import defaultdict
from collections.abc import Mapping
from fractions import Fraction
from random import Random
from typing import Final

from onesixth.margins.arena import Option, Turn, small_instance
from onesixth.margins.exploration import Exploration
from onesixth.margins.stalls import Stall
from onesixth.optimal.moves import Imitation
from onesixth.simulation.stalling.attack_file import StallingAttack, situation_text
from onesixth.simulation.stalling.situations import RunSituation
from onesixth.simulation.stalling.tampering import LEAVE_ALONE, Tampering
from onesixth_spec.distribution import sample
from onesixth_spec.execution import start
from onesixth_spec.noiseless import Role

TRIAL_ROUNDS: Final = 200
_MOST_LINES, _PLAIN_DENOMINATOR = 5, 30
_BITS = (Imitation.ANSWER_RIGHT, Imitation.ANSWER_WRONG)

_FORGERIES = {
    Imitation.ANSWER_RIGHT: "an answer that tells {receiver} to go on",
    Imitation.ANSWER_WRONG: "an answer that gives {receiver} a wrong bit",
    Imitation.ANSWER_REWIND: "an answer that tells {receiver} to rewind",
    Imitation.ASK_SENDER: "a question about {sender}'s guess",
    Imitation.ASK_OTHER: "a question about a guess that {sender} does not hold",
    Imitation.LURE_RIGHT: "a question about a whole transcript that draws {receiver} onwards",
    Imitation.LURE_WRONG: "a question about a whole transcript that draws {receiver} astray",
    Imitation.LURE_REWIND: "a question about a whole transcript that makes {receiver} rewind",
}


def plays_as_computed(stall: Stall, exploration: Exploration, n0: int) -> bool:
    """Whether, all through a run on other inputs, each move has just the computed effect.

    That fails for rules that read more of a state than a situation tells.
    """
    instance, coins = small_instance(exploration.constants, n0, seed=n0), Random(n0)
    turn = Turn(instance, start(instance), exploration.watched)
    for _ in range(TRIAL_ROUNDS):
        expected = stall.policy.get(turn.situation)
        move = expected.move if expected else LEAVE_ALONE
        if move.imitation not in turn.targets:
            return False
        following = turn.following(move)
        is_compared = n0 == stall.window.n0 or stall.window.holds(turn.situation)
        if is_compared and turn.option(move, following) != expected:
            return False
        turn = sample(tuple(following), Fraction(coins.random()))
    return True


def as_attack(stall: Stall, exploration: Exploration) -> StallingAttack:
    def table(
        options: Mapping[RunSituation, Option], usual: Mapping[RunSituation, Option]
    ) -> dict[str, Tampering]:
        return {
            situation_text(situation): option.move
            for situation, option in options.items()
            if option.move != (usual[situation].move if usual else LEAVE_ALONE)
        }

    return StallingAttack(
        constants=exploration.constants,
        cost=stall.cost,
        story=_story(stall),
        watched=exploration.watched,
        moves=table(stall.policy, {}),
        closing_moves=table(stall.closing, stall.policy),
        closing_rounds=stall.closing_rounds,
    )


def _story(stall: Stall) -> tuple[str, ...]:
    """What the attack does once a run has settled."""
    sent: dict[str, Fraction] = defaultdict(Fraction)
    changed: dict[tuple[str, str], Fraction] = defaultdict(Fraction)
    for situation, share in stall.shares.items():
        sender, option = situation.receiver.other.title(), stall.policy[situation]
        messages = f"{sender}'s {'questions' if situation.is_question else 'answers'}"
        sent[messages] += share
        if option.move != LEAVE_ALONE:
            changed[messages, _deed(situation, option)] += share
    if not changed:
        return ("Flip nothing in the long run: some party stays without the true transcript.",)
    commonest = sorted(changed, key=lambda each: -changed[each])
    lines = [
        f"In {_share(changed[messages, deed] / sent[messages])} of {messages}, {deed}."
        for messages, deed in commonest[:_MOST_LINES]
    ]
    rest = "Leave the other messages alone."
    if len(commonest) > _MOST_LINES:
        rest = "The file has the rarer moves."
    if any(each.own.is_right and each.other.is_right for each in stall.shares):
        rest += f" In the last {stall.closing_rounds} rounds, make sure that one guess is wrong."
    return (_aim(stall), *lines, rest)


def _aim(stall: Stall) -> str:
    wait = f"Wait until each guess is within {stall.window.missing} bits of the end. Then"
    states = {tuple(each.standing(role).is_right for role in Role) for each in stall.shares}
    held = [role for at, role in enumerate(Role) if not any(state[at] for state in states)]
    if len(held) == len(Role):
        return f"{wait} keep both parties from the true transcript."
    if not held:
        return f"{wait} undo each step that the parties make, so that they never settle."
    other_has_it = all(map(any, states))
    while_other = f", while {held[0].other.title()} has it" if other_has_it else ""
    return f"{wait} keep {held[0].title()} from the true transcript{while_other}."


def _deed(situation: RunSituation, option: Option) -> str:
    receiver, flip = situation.receiver, f"flip {_share(option.cost)} of the bits"
    if forgery := _FORGERIES.get(option.move.imitation):
        if situation.own.astray and option.move.imitation in _BITS:
            forgery = "an answer that confirms {receiver}'s wrong guess"
        near = f"come within {_share(option.move.limit)} of" if option.move.limit else "forge"
        what = forgery.format(receiver=receiver.title(), sender=receiver.other.title())
        flip += f" to {near} {what}"
    acts = (side.chance for side in option.sides if side.update or not side.after.is_question)
    if not (chance := sum(acts, Fraction(0))):
        return f"{flip}, so that {receiver.title()} does not act on it"
    return flip if chance == 1 else f"{flip}, which is acted on with probability {_share(chance)}"


def _share(share: Fraction) -> str:
    if share == 1:
        return "all"
    return str(share) if share.denominator <= _PLAIN_DENOMINATOR else f"{float(share):.1%}"
