"""Protocol 2 over an ideal inner scheme, in which a script dictates how each iteration ends."""

from collections.abc import Callable, Iterator, Mapping
from fractions import Fraction
from hashlib import sha256
from random import Random
from typing import TypeAlias

from attrs import asdict, frozen

from onesixth.cases.cached_search import cached
from onesixth.cases.tree_pairs import seeded_coins
from onesixth.files.located import Located
from onesixth.files.writing import Document
from onesixth_spec.boosting import protocol as spec
from onesixth_spec.boosting.intersection import leaves_of, tree_of
from onesixth_spec.boosting.parameters import Parameters
from onesixth_spec.noiseless import Party, Role
from onesixth_spec.readings import Reading, Repair
from onesixth_spec.scaling import Output
from onesixth_spec.symbols import BITS, Transcript

NextBit: TypeAlias = Callable[[Transcript], int]
Impostor: TypeAlias = Callable[[Role, Transcript], NextBit]
"""The inner party of someone in this role whose tree is one leaf, and who speaks along it."""

MOST_N0 = 64
MOST_MOVES = 64


@frozen
class InnerEnding:
    """How the inner scheme ends for one party. The default is the noiseless outcome."""

    confidence: Fraction = Fraction(1)
    lure: Transcript | None = None
    """The party talks to an impostor who holds this leaf, in place of the other party."""
    flips: tuple[int, ...] = ()
    """Places in the transcript that hold the opposite of what was said."""
    cut: int | None = None
    """The transcript stops at this length."""


@frozen
class IterationEnding:
    alice: InnerEnding = InnerEnding()
    bob: InnerEnding = InnerEnding()
    corruption: Fraction = Fraction(0)


@frozen
class BoostingScript:
    """The seed fixes both inputs and the hash keys. Iterations after the last move are clean."""

    parameters: Parameters
    seed: int
    moves: tuple[IterationEnding, ...] = ()

    def party(self, role: Role) -> Party:
        return seeded_party(role, self.parameters.n0, self.seed)


@frozen
class Played:
    """One iteration: its move, the inner transcript without noise, and the two inner outputs."""

    move: IterationEnding
    noiseless: Transcript
    outputs: tuple[Output, Output]


@frozen
class BoostingEnding:
    leaves: list[Transcript]
    weights: Mapping[Transcript, Fraction]
    output: Output


Inner: TypeAlias = Callable[[NextBit, NextBit, Impostor], tuple[Output, Output]]


def seeded_party(role: Role, n0: int, seed: int) -> Party:
    def next_bit(transcript: Transcript) -> int:
        return sha256(f"{seed}:{transcript}".encode()).digest()[0] & 1 if transcript else 1

    return Party(role, n0, next_bit)


def random_lure(random: Random, party: Party) -> Transcript:
    """A leaf that is consistent with the party's input."""
    leaf = "1"
    while len(leaf) < party.n0:
        leaf += party.says(leaf) if party.speaks_after(len(leaf)) else random.choice(BITS)
    return leaf


def play(alice: NextBit, bob: NextBit, length: int, flips: tuple[int, ...] = ()) -> Transcript:
    transcript = ""
    for place in range(length):
        transcript += BITS[(bob if place % 2 else alice)(transcript) ^ (place in flips)]
    return transcript


class Director:
    """The inner scheme that follows a script. It remembers what it played."""

    def __init__(self, script: BoostingScript) -> None:
        self._length = script.parameters.inner_length
        self._moves: Iterator[IterationEnding] = iter(script.moves)
        self.played: list[Played] = []

    def __call__(self, alice: NextBit, bob: NextBit, impostor: Impostor) -> tuple[Output, Output]:
        move, noiseless = next(self._moves, IterationEnding()), play(alice, bob, self._length)

        def seen(view: InnerEnding, hers: NextBit, his: NextBit) -> Output:
            whole = play(hers, his, self._length, view.flips) if view.lure or view.flips else None
            return Output((whole or noiseless)[: view.cut], view.confidence)

        hers, his = move.alice, move.bob
        outputs = (
            seen(hers, alice, impostor(Role.BOB, hers.lure) if hers.lure else bob),
            seen(his, impostor(Role.ALICE, his.lure) if his.lure else alice, bob),
        )
        self.played.append(Played(move, noiseless, outputs))
        return outputs


def run_on_spec(
    script: BoostingScript, reading: Reading, inner: Inner, *, quickly: bool = False
) -> list[BoostingEnding]:
    """If `quickly`, a party keeps its search between bits, and does not start it again."""
    parameters, parties = script.parameters, [script.party(role) for role in Role]

    def bits_of(inner_party: Party) -> NextBit:
        return (cached(inner_party) if quickly else inner_party).next_bit

    def impostor(role: Role, lure: Transcript) -> NextBit:
        party = Party(role, parameters.n0, lambda transcript: int(lure[len(transcript)]))
        memory, coins = spec.Memory(tree_of(lure)), "0" * parameters.search.coins
        return bits_of(spec.Iteration(parameters, party, memory, coins).inner_party)

    def scheme(alice: Party, bob: Party) -> tuple[Output, Output]:
        return inner(bits_of(alice), bits_of(bob), impostor)

    memories = spec.iterate(scheme, parameters, seeded_coins(script.seed), *parties).values()
    return [
        BoostingEnding(
            leaves_of(memory.tree),
            memory.weights,
            spec.output(party, memory.weights, parameters.iterations, reading),
        )
        for party, memory in zip(parties, memories, strict=True)
    ]


def run_on_impl(script: BoostingScript, reading: Reading, inner: Inner) -> list[BoostingEnding]:
    from onesixth_impl import values
    from onesixth_impl.boosting import protocol as impl
    from onesixth_impl.boosting.sizes import Sizes

    sizes = Sizes(**asdict(script.parameters))
    sides = [
        impl.Side(sizes, index, script.party(role).next_bit) for index, role in enumerate(Role)
    ]

    def impostor(role: Role, lure: Transcript) -> NextBit:
        side = impl.Side(
            sizes, int(role is Role.BOB), lambda transcript: int(lure[len(transcript)])
        )
        side.tree.grow(side.tree.root, 0, lure)
        return impl.Iteration(side, "0" * sizes.coins).inner_bit

    def scheme(alice: NextBit, bob: NextBit) -> tuple[values.Output, values.Output]:
        hers, his = (values.Output(o.transcript, o.confidence) for o in inner(alice, bob, impostor))
        return hers, his

    impl.iterate(scheme, seeded_coins(script.seed), *sides)
    repairs = impl.Repairs(
        reading.has(Repair.CLIPPED_CONFIDENCE), reading.has(Repair.CONSISTENT_OUTPUT)
    )
    return [
        BoostingEnding(
            [run.path(run.end) for run in map(side.tree.leaves.at, range(side.tree.leaves.size))],
            {run.path(run.end): weight for run, weight in side.weights.items()},
            Output(*side.output(repairs)),
        )
        for side in sides
    ]


def read_moves(node: Located, n0: int) -> tuple[IterationEnding, ...]:
    def view(given: Located) -> InnerEnding:
        fields = given.fields(["confidence"], ["lure", "flips", "cut"])
        lure = fields["lure"].text(BITS) if "lure" in fields else None
        if lure is not None and (len(lure) != n0 or lure[0] != "1"):
            fields["lure"].fail(f"must have {n0} bits, of which the first is 1")
        flips = fields["flips"].items() if "flips" in fields else []
        return InnerEnding(
            fields["confidence"].rational(0, 1),
            lure,
            tuple(place.integer(0) for place in flips),
            fields["cut"].integer(0) if "cut" in fields else None,
        )

    if len(node.items()) > MOST_MOVES:
        node.fail(f"may hold at most {MOST_MOVES} moves")
    moves = (item.fields(["alice", "bob", "corruption"]) for item in node.items())
    return tuple(
        IterationEnding(view(m["alice"]), view(m["bob"]), m["corruption"].rational(0, 1))
        for m in moves
    )


def moves_document(moves: tuple[IterationEnding, ...]) -> list[Document]:
    return [asdict(move, filter=lambda _field, value: value not in (None, ())) for move in moves]


def fewer_moves(moves: tuple[IterationEnding, ...]) -> Iterator[tuple[IterationEnding, ...]]:
    return (moves[:index] + moves[index + 1 :] for index in reversed(range(len(moves))))
