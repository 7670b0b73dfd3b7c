"""What the two channels share: the budget, the built-in adversary and the record of a message."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from fractions import Fraction
from math import floor
from typing import NamedTuple

import numpy as np

from onesixth_impl.alphabet import BOB, IMPOSTOR
from onesixth_impl.channels.attacks import ATTACK_STATE, ATTACKS, FORGE, GREEDY, IMPERSONATE, Attack
from onesixth_impl.channels.corruptions import Corruption
from onesixth_impl.compiling import new_record
from onesixth_impl.layered.codes import TABULATED
from onesixth_impl.mixing import derive_key
from onesixth_impl.protocol.engine import Engine, Reaction
from onesixth_impl.protocol.rules import integer_rules
from onesixth_impl.values import Message

_BURSTS = 16
_NANOSECONDS_A_CALL = 50_000_000


class Event(NamedTuple):
    """The fate of one message."""

    round: int
    sent: Message
    near: dict[Message, Fraction]
    """The codewords near the received word, as far as they matter to the receiver."""
    cost: Fraction
    """The share of this message's bits that the adversary paid for."""
    coin: Fraction
    reaction: Reaction


class Channel(ABC):
    """Carries an engine's messages, and lets at most a `budget` share of all their bits be flipped.

    A corruption that costs more than is left is dropped, and the message arrives whole.
    """

    def __init__(self, engine: Engine, budget: Fraction, attack: str, length: int) -> None:
        self.engine = engine
        self.rules = integer_rules(engine.constants, engine.epsilon, length)
        self._allowance = budget * engine.rounds
        self.paid = Fraction(0)
        """The sum of the messages' costs."""
        kind = ATTACKS.index(attack)
        if kind in (FORGE, GREEDY):
            engine.find_truth()
        state = new_record(ATTACK_STATE, kind=kind, key=derive_key(engine.seed, "adversary"))
        state.share, state.period = floor(budget * length), max(2, engine.rounds // _BURSTS)
        state.question_value = float(engine.constants.question_value)
        impostor = engine.new_party(IMPOSTOR) if kind == IMPERSONATE else engine.parties[BOB]
        self.attack = Attack(state, impostor, np.zeros((2, 4), np.int64))
        self._loop: Callable[..., int] | None = None
        """Delivers many messages in one call, where the channel has such a loop."""
        self._nanoseconds = engine.cost.nanoseconds

    @property
    def left(self) -> Fraction:
        """The unspent budget, in whole messages."""
        return self._allowance - self.paid

    @property
    def corruption(self) -> Fraction:
        """The share of the whole run's bits that has been paid for."""
        return self.paid / self.engine.rounds

    def _fund_attack(self) -> int:
        """Tell the built-in adversary what it has left."""
        if self.engine.finished:
            raise ValueError(f"all {self.engine.rounds} messages have been delivered")
        left = self.attack.state["left"] = floor(self.left * self.rules.length)
        return left

    @abstractmethod
    def send(self, corruption: Corruption = None, coin: Fraction | None = None) -> Event:
        """Deliver the pending message as `corruption` says. An impossible one is a ValueError."""

    @abstractmethod
    def play_one(self) -> Event:
        """Deliver the pending message as the built-in adversary chooses."""

    def _play_until(self, loop: Callable[..., int], until: int) -> int:
        engine, funds, count = self.engine, self._fund_attack(), 0
        arguments = engine.labelling.code, engine.parties, self.rules, self.attack, engine.coins
        while engine.round <= until:
            count = engine.trie.complete(lambda tree: loop(tree, *arguments, engine.rounds, until))
            engine.catch_up()
        self.paid += Fraction(funds - int(self.attack.state["left"]), self.rules.length)
        return count

    def play(self, progress: Callable[[int, int], None] | None = None) -> None:
        """Leave all the remaining messages to the built-in adversary."""
        engine = self.engine
        needs_python = engine.reactions is not None or engine.labelling.kind == TABULATED
        # Short calls let Python draw the progress bar and notice Ctrl-C.
        stride = _NANOSECONDS_A_CALL // self._nanoseconds
        while not engine.finished:
            if self._loop is None or needs_python:
                self.play_one()
            else:
                self._play_until(self._loop, min(engine.round + stride, engine.rounds))
            if progress:
                progress(engine.round - 1, engine.rounds)
