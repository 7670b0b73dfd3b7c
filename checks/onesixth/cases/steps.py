"""The cases of a claim about Protocol 3: one delivery, with the script of the run up to it."""

from collections.abc import Callable, Iterator
from fractions import Fraction

from attrs import evolve, frozen

from onesixth.cases.cached_decoding import numbered_setup, table_setup
from onesixth.cases.code_cases import read_epsilon
from onesixth.cases.reachable_runs import CorruptedWord, attack_towards
from onesixth.core.model.step import Step as Step
from onesixth.core.model.step import steps_from as steps_from
from onesixth.evidence.shrinking import cuts
from onesixth.files.located import Located
from onesixth.files.numbers import checked_epsilon
from onesixth.files.parties import party_document, read_party
from onesixth.files.variant import constants_document, read_constants
from onesixth.files.writing import Document
from onesixth_spec.constants import PAPER, Constants
from onesixth_spec.distribution import Distribution
from onesixth_spec.execution import Instance, Moment, start
from onesixth_spec.labellings import edge_number, numbered_code
from onesixth_spec.noiseless import Party, Role
from onesixth_spec.received import ReceivedNear
from onesixth_spec.symbols import DELTAS, Message, Transcript

MOST_N0 = 6
MOST_ROUNDS = 400
"""Of the runs that are enumerated or sampled. A search that a failed proof guides goes further."""
MOST_STORED_N0 = 4096
MOST_STORED_ROUNDS = 2000
STEP_FIELDS = ("alice", "bob", "epsilon", "constants", "merges", "moves")


@frozen
class ScriptedCorruption:
    """What happens to one message. By default it arrives intact, and a coin shows heads."""

    target: Message | None = None
    """The codeword that the word is moved towards. `None` is the one sent."""
    distance: Fraction = Fraction(0)
    """From the target."""
    tails: bool = False
    corruption: Fraction | None = None
    """α, for a word that is further than it need be from the codeword sent and not its target."""


@frozen
class RunScript:
    """A run on the numbered code."""

    alice: Party
    bob: Party
    epsilon: Fraction
    constants: Constants = PAPER
    merges: tuple[tuple[int, int, int], ...] = ()
    """Collisions put into the code: a layer, an edge's number, and the label it takes instead."""
    moves: tuple[ScriptedCorruption, ...] = ()

    def instance(self) -> Instance:
        n0, merged = self.alice.n0, {(layer, old): new for layer, old, new in self.merges}
        if not merged:
            return Instance(numbered_setup(n0, self.epsilon, self.constants), self.alice, self.bob)

        def label(layer: int, transcript: Transcript, edge: str) -> int:
            number = edge_number(transcript, edge)
            return merged.get((layer, number), number)

        setup = table_setup(evolve(numbered_code(n0), label=label), self.epsilon, self.constants)
        return Instance(setup, self.alice, self.bob)


def script_of(step: Step) -> RunScript:
    assert isinstance(step._script, RunScript)
    return step._script


def scripted_word(instance: Instance, sent: Message, move: ScriptedCorruption) -> CorruptedWord:
    target = move.target or sent
    nearest = attack_towards(instance, sent, target, move.distance)
    if target == sent or move.corruption is None or move.corruption <= nearest.corruption:
        return nearest
    near = (target, move.distance), (sent, move.corruption)
    return CorruptedWord(ReceivedNear(near), move.corruption)


def outcomes(
    script: RunScript, instance: Instance, moment: Moment, move: ScriptedCorruption
) -> Distribution[Step]:
    """The steps that can follow `script`, which led to `moment`. Heads comes first."""
    word = scripted_word(instance, moment.message, move)
    return tuple(
        (
            chance,
            evolve(
                step, script=evolve(script, moves=(*script.moves, evolve(move, tails=side > 0)))
            ),
        )
        for side, (chance, step) in enumerate(
            steps_from(instance, moment, word.received, word.corruption)
        )
    )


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


def _played(script: RunScript) -> Iterator[Step]:
    return play(script, len(script.moves), lambda _, moment: script.moves[moment.round - 1])


def last_step(script: RunScript) -> Step:
    *_, step = _played(script)
    return step


def earlier_steps(step: Step) -> Iterator[Step]:
    """The whole run, of which `step` is the last."""
    return _played(script_of(step))


def smaller_steps(step: Step) -> Iterator[Step]:
    """The run with a stretch of rounds cut out, or with one move made plainer."""
    script = script_of(step)
    moves = script.moves
    for cut in cuts(len(moves)):
        if fewer := moves[: cut.start] + moves[cut.stop :]:
            yield last_step(evolve(script, moves=fewer))
    for at, move in enumerate(moves):
        for plainer in (
            ScriptedCorruption(),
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
    epsilon, largest = read_epsilon(fields["epsilon"], 10**30), numbered_code(alice.n0).size - 1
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
