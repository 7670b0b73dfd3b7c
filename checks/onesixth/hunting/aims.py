"""States to steer to: a proof's hint made fit for a run, and the attacks that need no hint."""

from collections.abc import Iterator
from fractions import Fraction
from random import Random

from attrs import evolve

from onesixth.cases.reachable_runs import transcripts_up_to
from onesixth.cases.steps import RunScript, tabled_script
from onesixth.hunting.hint import Hint, PartyHint
from onesixth_spec.constants import Constants
from onesixth_spec.noiseless import Role
from onesixth_spec.protocol import message_count
from onesixth_spec.symbols import BITS, Transcript

FAR_APART = Hint(n0=10, epsilon=Fraction(1, 7))
"""A size at which the parties can get so far apart that a clean question does not decode."""

STANDARD_SIZES = (
    Hint(n0=4, epsilon=Fraction(1, 200)),
    FAR_APART,
    Hint(n0=18, epsilon=Fraction(1, 24000)),
    Hint(n0=2, epsilon=Fraction(1, 20)),
)

PLAIN_EPSILONS = tuple(Fraction(1, each) for each in (200, 20, 7, 2400, 24000))
"""The values of ε that a witness should have if it can, the best first."""

_SPARE_ROUNDS = 12
_HEAVY, _LATE = 24, 130


def script_for(hint: Hint, constants: Constants) -> RunScript:
    """A noiseless protocol with the hinted truth and rows, which lets each party hold its guess."""
    rows: dict[Transcript, int] = {}
    for parity, role in enumerate(Role):
        guess = hint.party(role).transcript or ""
        rows |= {guess[:i]: int(guess[i]) for i in range(parity, len(guess), 2)}
    truth = hint.truth or ""
    rows |= {**hint.tables, **{truth[:i]: int(bit) for i, bit in enumerate(truth)}, "": 1}
    return tabled_script(hint.n0, hint.epsilon, constants, {t: 1 for t in rows if rows[t]})


def with_room(hint: Hint) -> list[Hint]:
    """The hint, at sizes that leave a run time to reach its state. If K = n0/ε rounds may be too
    few, it is tried at a smaller ε and at a larger n0."""
    steps = max(len(p.transcript or "") // 2 + (p.weight or 0) for p in (hint.alice, hint.bob))
    needed = max(hint.round or 0, 2 * steps) + _SPARE_ROUNDS
    if needed <= message_count(hint.n0, hint.epsilon):
        return [hint]
    n0 = message_count(needed, 1 / hint.epsilon)

    def longer(transcript: Transcript | None) -> Transcript | None:
        is_complete = transcript is not None and len(transcript) == hint.n0
        return transcript.ljust(n0, "0") if transcript and is_complete else transcript

    stretched = evolve(
        hint,
        n0=n0,
        alice=evolve(hint.alice, transcript=longer(hint.alice.transcript)),
        bob=evolve(hint.bob, transcript=longer(hint.bob.transcript)),
        word=evolve(hint.word, decoded=longer(hint.word.decoded)),
    )
    roomier = [evolve(hint, epsilon=Fraction(1, -(-needed // hint.n0))), stretched]
    return [hint] * ((hint.round or 0) <= message_count(hint.n0, hint.epsilon)) + roomier


def far_apart_like(hint: Hint) -> Hint:
    """A size like `FAR_APART`, with room for the hint's n0, weights and round."""
    weight = max(party.weight or 0 for party in (hint.alice, hint.bob))
    due = max(hint.round or 0, 3 * FAR_APART.n0 + 2 * weight)
    n0 = max(FAR_APART.n0, hint.n0, message_count(due + _SPARE_ROUNDS, 1 / FAR_APART.epsilon))
    return evolve(hint, n0=n0, epsilon=FAR_APART.epsilon, round=due + _SPARE_ROUNDS // 2)


def furthest_apart(size: Hint) -> Hint:
    """A late state in which Alice holds the truth, and Bob's guess is wrong from its first bit."""
    truth = "1".ljust(size.n0, "0")
    rounds = message_count(size.n0, size.epsilon)
    return Hint(
        n0=size.n0,
        epsilon=size.epsilon,
        truth=truth,
        alice=PartyHint(transcript=truth, weight=size.alice.weight),
        bob=PartyHint(transcript="0" * size.n0, weight=size.bob.weight),
        round=min(rounds, max(3 * size.n0, size.round or 0)),
    )


def any_protocol(size: Hint, random: Random) -> Hint:
    truth = "1" + "".join(random.choice(BITS) for _ in range(size.n0 - 1))
    rows = {row: random.getrandbits(1) for row in transcripts_up_to(min(size.n0 - 1, 4))}
    return Hint(n0=size.n0, epsilon=size.epsilon, truth=truth, tables=rows)


def standard_aims(size: Hint, random: Random) -> Iterator[Hint]:
    """States that are worth a visit under any rules. In each, a party holds the truth, nothing,
    or a guess that goes wrong early or late. Some have heavy guesses, and some a late round."""
    n0 = size.n0

    def completed(prefix: Transcript) -> Transcript:
        return prefix + "".join(random.choice(BITS) for _ in range(n0 - len(prefix)))

    def aim(alice: Transcript, bob: Transcript, weight: int, due: int | None = None) -> Hint:
        first, second = (
            PartyHint(transcript=guess, weight=weight * (len(guess) == n0))
            for guess in (alice, bob)
        )
        return Hint(n0=n0, epsilon=size.epsilon, truth=truth, alice=first, bob=second, round=due)

    def astray(position: int) -> Transcript:
        return completed(truth[:position] + BITS[truth[position] == "0"])

    truth = completed("1")
    # A party can be misled only about the other's bits.
    alice_early, alice_late, bob_early, bob_late = map(astray, (1, n0 - 1, 0, n0 - 2))
    yield aim(alice_early, bob_early, 1)
    yield aim(alice_late, bob_late, 1)
    yield aim(truth, truth, 2)
    yield aim(truth, bob_late, 2)
    yield aim(alice_late, truth, 2)
    yield aim("", "", 0, due=3)
    yield aim(truth, truth, _HEAVY)
    yield aim(truth, "", 1)
    yield aim("", truth, 1)
    yield aim(alice_early, bob_early, _HEAVY)
    yield aim(alice_late, truth, 1, due=_LATE)
