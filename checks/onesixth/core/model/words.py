"""Any word that can arrive, on any ECC with the distances of Lemma 6.5."""

import z3

from onesixth.core.grounds import Ground
from onesixth.core.symbolic.arithmetic import NAME, as_name, is_integer
from onesixth.core.symbolic.evaluator import Evaluator
from onesixth.core.symbolic.failures import raised
from onesixth.core.symbolic.merging import as_term
from onesixth.core.symbolic.terms import Term, all_of, any_of, equals, lift, negate
from onesixth.core.symbolic.values import Sample, StandIn, Value, options_of, record
from onesixth_spec.constants import Constants
from onesixth_spec.ecc import required_distance
from onesixth_spec.symbols import DELTAS, QUESTION, Message

CODE = (z3.BoolSort(), z3.BoolSort())


def character_code(evaluator: Evaluator, character: Value, alphabet: tuple[str, ...]) -> list[Term]:
    """The two binary digits of a character's place in an alphabet of four, which must hold it."""
    matches = [evaluator.merger.equal(character, each) for each in alphabet]
    if not all(isinstance(each, str) and each in alphabet for _, each in options_of(character)):
        problem = raised(f"ValueError: a symbol is not one of {' '.join(alphabet)}")
        evaluator.require(any_of(*matches), problem)
    return [lift(any_of(matches[2], matches[3])), lift(any_of(matches[1], matches[3]))]


def any_character(evaluator: Evaluator, name: str, alphabet: tuple[str, ...]) -> Value:
    """Of an alphabet of four."""
    high, low = z3.Bool(f"{name}_high"), z3.Bool(f"{name}_low")
    picks = (all_of(a, b) for a in (negate(high), high) for b in (negate(low), low))
    return evaluator.merger.select(list(zip(picks, alphabet, strict=True)))


def any_token(name: str) -> tuple[Term, Term]:
    return z3.Const(f"{name}_first", NAME), z3.Const(f"{name}_second", NAME)


def message_of(token: Value, delta: Value) -> Value:
    return record(Message, (("token", token), ("delta", delta)))


class AnyWord(StandIn):
    """What arrives when a share `corruption` of the bits of `sent` is flipped.

    All that is known of its other distances is the triangle inequality.
    """

    def __init__(
        self,
        evaluator: Evaluator,
        constants: Constants,
        epsilon: Term,
        sent: Value,
        corruption: Term,
    ) -> None:
        self._evaluator, self._constants, self._epsilon = evaluator, constants, epsilon
        self.sent, self._corruption = sent, corruption
        self._name = evaluator.fresh_name("word")
        self.table = z3.Function(f"{self._name}_distance", NAME, NAME, *CODE, z3.RealSort())
        self._known: set[int] = set()
        self.samples: list[str] = []
        """The name of the arbitrary token in each result of `candidates`."""
        evaluator.assume(equals(self.entry(sent), corruption), Ground.WORDS)

    def entry(self, message: Value) -> Term:
        """The term for a distance, with no fact about it."""
        token = getattr(message, "token", None)
        is_token = type(token) is tuple and len(token) == 2 and all(map(is_integer, token))
        if not (isinstance(message, Message) and is_token):
            raise raised("TypeError: a distance is measured to a Message")
        delta = character_code(self._evaluator, message.delta, DELTAS)
        return self.table(*map(as_name, message.token), *delta)

    def distance(self, message: Value) -> Term:
        evaluator, distance = self._evaluator, self.entry(message)
        if distance.get_id() not in self._known:
            self._known.add(distance.get_id())
            apart = evaluator.call(
                required_distance, self.sent, message, self._epsilon, self._constants
            )
            far_enough = distance + self._corruption >= lift(as_term(apart))
            evaluator.assume(all_of(distance >= 0, distance <= 1, far_enough), Ground.WORDS)
        return distance

    def candidates(self, radius: Value) -> Sample:
        """Any tokens, with the one that was sent among them if its question is near enough."""
        self.samples.append(name := self._evaluator.fresh_name("candidate"))
        question = message_of(self.sent.token, QUESTION)
        listed = self.distance(question) <= lift(as_term(radius))
        return Sample(((z3.Bool(f"{name}_exists"), any_token(name)), (listed, self.sent.token)))
