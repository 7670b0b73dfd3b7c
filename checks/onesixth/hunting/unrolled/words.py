"""Any word that can arrive, on any ECC whose codewords are at least given distances apart."""

from collections.abc import Callable
from fractions import Fraction

import z3
from attrs import frozen

from onesixth.core.model.words import message_of
from onesixth.core.symbolic.evaluator import Evaluator
from onesixth.core.symbolic.failures import raised
from onesixth.core.symbolic.merging import as_term
from onesixth.core.symbolic.terms import Term, all_of, any_of, choose, implies, lift
from onesixth.core.symbolic.values import Sample, StandIn, Value
from onesixth_spec.symbols import QUESTION, Message


@frozen(eq=False)
class Separation:
    """The least distances between codewords."""

    same_token: Term
    other_token: Term
    closest_tokens: Fraction
    """The least value that `other_token` can have."""


class MeasuredWord(StandIn):
    """What arrives when a share `corruption` of the bits of `sent` is flipped.

    Each distance that the rules measure is a variable, bounded by the triangle inequality.
    """

    def __init__(
        self,
        evaluator: Evaluator,
        separation: Separation,
        sent: Value,
        corruption: Term,
        any_token: Callable[[], Value],
    ) -> None:
        self._evaluator, self._separation, self._any_token = evaluator, separation, any_token
        self.sent, self.corruption = sent, corruption
        self._measured: list[tuple[Value, Term]] = []
        self._same_tokens: dict[tuple[int, int], tuple[Value, Value, Term]] = {}

    def same_token(self, first: Value, second: Value) -> Term:
        tokens = first.token, second.token
        if (key := (id(tokens[0]), id(tokens[1]))) not in self._same_tokens:
            self._same_tokens[key] = *tokens, self._evaluator.merger.equal(*tokens)
        return self._same_tokens[key][2]

    def same(self, first: Value, second: Value) -> Term:
        same_delta = self._evaluator.merger.equal(first.delta, second.delta)
        return same_delta is not False and all_of(same_delta, self.same_token(first, second))

    def apart(self, message: Value) -> Term:
        """How far a message other than the one sent is from it, at least."""
        least = self._separation
        return choose(self.same_token(self.sent, message), least.same_token, least.other_token)

    def distance(self, message: Value) -> Term:
        if not isinstance(message, Message):
            raise raised("TypeError: a distance is measured to a Message")
        for known, distance in self._measured:
            if known.token is message.token and known.delta is message.delta:
                return distance
        distance = z3.Real(self._evaluator.fresh_name("distance"))
        far_enough = distance + self.corruption >= lift(self.apart(message))
        self._evaluator.assume(all_of(distance >= 0, distance <= 1, far_enough))
        for known, earlier in (*self._measured, (self.sent, self.corruption)):
            distance = choose(self.same(known, message), earlier, distance)
        self._measured.append((message, distance))
        return distance

    def lies_towards(self, target: Value) -> Term:
        """No bit is flipped that reading the word as `target` does not need, and no tie decides
        between that and the message sent."""
        distance, is_sent = self.distance(target), self.same(self.sent, target)
        questions = (self._evaluator.merger.equal(m.delta, QUESTION) for m in (self.sent, target))
        competes = any_of(self.same_token(self.sent, target), all_of(*questions))
        on_the_way = distance + self.corruption == lift(self.apart(target))
        return any_of(is_sent, all_of(on_the_way, implies(competes, distance != self.corruption)))

    def candidates(self, radius: Value) -> Sample:
        """Any tokens, with the one that was sent among them if its question is near enough."""
        radius = as_term(radius)
        near = self.distance(message_of(self.sent.token, QUESTION)) <= radius
        if (self.corruption + radius < self._separation.closest_tokens) is True:
            return Sample(((near, self.sent.token),))
        exists = z3.Bool(self._evaluator.fresh_name("has_candidate"))
        return Sample(((exists, self._any_token()), (near, self.sent.token)))
