"""The cases of a claim about Protocol 3: one delivery, with the script of the run up to it."""

from collections.abc import Callable, Iterator, Mapping
from fractions import Fraction
from typing import cast

from attrs import evolve, frozen

from onesixth.cases.cached_decoding import Merges, numbered_setup
from onesixth.cases.moves import CLEAN, Menu, ScriptedCorruption
from onesixth.core.model.step import Step as Step
from onesixth.core.model.step import steps_from as steps_from
from onesixth.evidence.records import proper_fraction
from onesixth.evidence.shrinking import cuts
from onesixth.files.located import Located
from onesixth.files.numbers import checked_epsilon
from onesixth.files.parties import NextBitTable, party_document, read_party
from onesixth.files.variant import constants_document, read_constants
from onesixth.files.writing import Document
from onesixth_spec.constants import PAPER, Constants
from onesixth_spec.distribution import Distribution
from onesixth_spec.execution import Instance, Moment, start
from onesixth_spec.labellings import numbered_code
from onesixth_spec.noiseless import Party, Role
from onesixth_spec.symbols import DELTAS, Message, Transcript

MOST_N0 = 6
MOST_ROUNDS = 400
"""These two limit the runs that are enumerated or sampled. A guided search may go further."""
MOST_STORED_N0 = 4096
MOST_STORED_ROUNDS = 2000
STEP_FIELDS = ("alice", "bob", "epsilon", "constants", "merges", "moves")


@frozen
class RunScript:
    """A run on the numbered code."""

    alice: Party
    bob: Party
    epsilon: Fraction
    constants: Constants = PAPER
    merges: Merges = ()
    moves: tuple[ScriptedCorruption, ...] = ()

    def instance(self) -> Instance:
        setup = numbered_setup(self.alice.n0, self.epsilon, self.constants, self.merges)
        return Instance(setup, self.alice, self.bob)

    @property
    def rows(self) -> dict[Transcript, int]:
        """The rows of both parties' tables."""
        alices, bobs = (cast(NextBitTable, party.next_bit) for party in (self.alice, self.bob))
        return {**alices.rows, **bobs.rows}


def tabled_script(
    n0: int, epsilon: Fraction, constants: Constants, rows: Mapping[Transcript, int]
) -> RunScript:
    """`rows` has the bit that follows a transcript, whoever speaks it. Any other bit is 0."""
    turns = sorted((turn for turn in rows if len(turn) < n0), key=lambda turn: (len(turn), turn))
    alice, bob = (
        Party(role, n0, NextBitTable({t: rows[t] for t in turns if len(t) % 2 == parity}, 0))
        for parity, role in enumerate(Role)
    )
    return RunScript(alice, bob, epsilon, constants)


def script_of(step: Step) -> RunScript:
    assert isinstance(step._script, RunScript)
    return step._script


def outcomes(
    script: RunScript, instance: Instance, moment: Moment, move: ScriptedCorruption
) -> Distribution[Step]:
    """The steps that can follow `script`, which led to `moment`. Heads comes first."""
    menu, scripted = Menu(instance, moment), []
    steps = steps_from(instance, moment, menu.received(move), menu.corruption(move))
    for side, (chance, step) in enumerate(steps):
        longer = evolve(script, moves=(*script.moves, evolve(move, tails=side > 0)))
        scripted.append((chance, evolve(step, script=longer)))
    return tuple(scripted)


def play(
    script: RunScript, rounds: int, choose: Callable[[Instance, Moment], ScriptedCorruption]
) -> Iterator[Step]:
    """A run of the script's protocol and code, with the moves that `choose` makes."""
    instance, so_far = script.instance(), evolve(script, moves=())
    moment = start(instance)
    for _ in range(rounds):
        move = choose(instance, moment)
        _, step = outcomes(so_far, instance, moment, move)[-1 if move.tails else 0]
        yield step
        so_far, moment = script_of(step), step.after


def played(script: RunScript) -> Iterator[Step]:
    """A step for each move of the script."""
    return play(script, len(script.moves), lambda _, moment: script.moves[moment.round - 1])


def last_step(script: RunScript) -> Step:
    *_, step = played(script)
    return step


def smaller_steps(step: Step) -> Iterator[Step]:
    """The run with a stretch of rounds cut out, or with one move made plainer."""
    script = script_of(step)
    moves = script.moves
    for cut in cuts(len(moves)):
        if fewer := moves[: cut.start] + moves[cut.stop :]:
            yield last_step(evolve(script, moves=fewer))
    for at, move in enumerate(moves):
        for plainer in (
            CLEAN,
            evolve(move, distance=Fraction(0)),
            evolve(move, tails=False),
            evolve(move, corruption=None),
        ):
            if plainer != move:
                yield last_step(evolve(script, moves=(*moves[:at], plainer, *moves[at + 1 :])))


def step_document(step: Step) -> Document:
    script = script_of(step)
    return {
        "alice": party_document(script.alice),
        "bob": party_document(script.bob),
        "epsilon": script.epsilon,
        "constants": constants_document(script.constants),
        "merges": script.merges,
        "moves": [_move_document(move) for move in script.moves],
    }


def _move_document(move: ScriptedCorruption) -> Document:
    target = {"token": move.target.token, "delta": move.target.delta} if move.target else {}
    further = {} if move.corruption is None else {"corruption": move.corruption}
    return {
        **target,
        "distance": move.distance,
        **further,
        "coin": "tails" if move.tails else "heads",
    }


def read_step(node: Located) -> Step:
    fields = node.fields(STEP_FIELDS)
    alice, bob = (read_party(fields[role], MOST_STORED_N0) for role in Role)
    if (alice.role, bob.role, alice.n0) != (Role.ALICE, Role.BOB, bob.n0):
        node.fail("alice and bob must have those roles, and one n0")
    epsilon, largest = proper_fraction(10**30)(fields["epsilon"]), numbered_code(alice.n0).size - 1
    with fields["epsilon"].blamed():
        checked_epsilon(epsilon)
    moves, merges = fields["moves"].items(), fields["merges"].items()
    if not 1 <= len(moves) <= MOST_STORED_ROUNDS or len(merges) > MOST_STORED_ROUNDS:
        node.fail(f"a run has from 1 to {MOST_STORED_ROUNDS} moves, and at most as many merges")
    if merges and alice.n0 > MOST_N0:
        fields["merges"].fail(f"labels can be merged only where n0 is at most {MOST_N0}")
    script = RunScript(
        alice,
        bob,
        epsilon,
        read_constants(fields["constants"]),
        tuple(
            (layer.integer(0), old.integer(0, largest), new.integer(0, largest))
            for layer, old, new in (merge.items(3) for merge in merges)
        ),
        tuple(_read_move(move, largest) for move in moves),
    )
    return last_step(script)


def _read_move(node: Located, largest: int) -> ScriptedCorruption:
    aimed = ["token", "delta"] if node.peek("token") or node.peek("delta") else []
    fields, target = node.fields([*aimed, "distance", "coin"], ["corruption"]), None
    if aimed:
        first, second = (label.integer(0, largest) for label in fields["token"].items(2))
        delta = fields["delta"].choice(DELTAS)
        target = Message((first, second), delta)
    tails = fields["coin"].choice(["heads", "tails"]) == "tails"
    corruption = fields["corruption"].rational(0, 1) if "corruption" in fields else None
    return ScriptedCorruption(target, fields["distance"].rational(0, 1), tails, corruption)
