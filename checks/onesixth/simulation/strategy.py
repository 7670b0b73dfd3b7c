"""A strategy saved by `solve`, as an adversary that `run` plays."""

from itertools import count, product
from os import PathLike

from attrs import frozen

from onesixth.errors import InputError
from onesixth.files.documents import read_json
from onesixth.optimal.moves import ANSWERS, Imitation
from onesixth.optimal.playing import forged_instruction, named_vertex, token_naming
from onesixth.optimal.reduced_states import Pending, Shape, canonical, kept
from onesixth.optimal.strategies import Position, Strategy, read_strategy
from onesixth.simulation.adversaries import Adversary, Corruption, Heard, Message, View
from onesixth.simulation.stalling.attack_file import KIND as ATTACK
from onesixth.simulation.stalling.attack_file import read_attack
from onesixth.simulation.stalling.player import AttackPlayer
from onesixth_spec.noiseless import Role
from onesixth_spec.symbols import BITS, EDGES, QUESTION, Token


def load_strategy(path: str | PathLike[str]) -> Adversary:
    """The adversary that plays the strategy which `solve` or `resilience` saved at `path`.

    That of `solve` plays any protocol of its n0 on the `messages` channel, for its own number of
    rounds. That of `resilience` plays any run.
    """
    node = read_json(path)
    if (kind := node.peek("kind")) and kind.value == ATTACK:
        return AttackPlayer(read_attack(node), str(path))
    return StrategyPlayer(read_strategy(node), str(path))


@frozen
class StrategyPlayer:
    strategy: Strategy
    source: str

    def __call__(self, view: View) -> Corruption:
        if view.round == 1:
            self._check_run(view)
        grid = self.strategy.model.grid
        word = self.strategy.word(self.position(view))
        near = {view.message: word.cost * grid}
        if word.forgery is not Imitation.NONE:
            near[_forged(view, word.forgery)] = word.distance * grid
        return Heard(near)

    def _check_run(self, view: View) -> None:
        if _has_codewords(view):
            raise InputError(f"{self.source}: a strategy plays only on the messages channel")
        strategy, model = self.strategy, self.strategy.model
        sizes_fit = (view.n0, view.rounds) == (model.n0, strategy.rounds)
        if not sizes_fit or view.left < strategy.budget * strategy.rounds:
            raise InputError(
                f"{self.source}: was solved for another run, with n0 = {model.n0}, "
                f"{strategy.rounds} rounds and a budget of {strategy.budget}; omit those options"
            )

    def position(self, view: View) -> Position:
        own, other, truth = view.party(view.receiver), view.party(view.sender), view.truth
        is_awaited = own.asked and view.message.token == view.awaited
        shape = Shape(
            Role(view.receiver),
            canonical(own.transcript, truth),
            canonical(other.transcript, truth),
            Pending.of(view.message.delta == QUESTION, is_awaited),
            own.asked,
            kept(view.memory(view.receiver)),
            kept(view.memory(view.sender)),
        )
        spent = view.spent // self.strategy.model.grid
        return Position(view.round, shape, own.weight, other.weight, spent)


def _has_codewords(view: View) -> bool:
    try:
        return view.codeword_bits > 0
    except InputError:
        return False


def _forged(view: View, forgery: Imitation) -> Message:
    own, other = view.party(view.receiver).transcript, view.party(view.sender).transcript
    if forgery in ANSWERS:
        return Message(view.awaited, forged_instruction(forgery, view.truth, own))
    if forgery is Imitation.ASK_NOTHING:
        return Message(_token_of_no_edge(view), QUESTION)
    vertex = named_vertex(forgery, view.protocol.party(Role(view.receiver)), view.truth, own, other)
    avoided = view.awaited, view.message.token
    return Message(token_naming(vertex, view.n0, view.round, view.token, avoided), QUESTION)


def _token_of_no_edge(view: View) -> Token:
    lengths = range(min(2 * view.round - 2, view.n0) + 1)
    vertices = ("".join(bits) for length in lengths for bits in product(BITS, repeat=length))
    used = {
        view.token(v, first + second)[1] for v in vertices for first in EDGES for second in EDGES
    }
    return 0, next(symbol for symbol in count() if symbol not in used)
