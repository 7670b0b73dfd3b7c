"""Protocol 3 on unknown inputs: the instance that the spec's functions are evaluated on."""

from fractions import Fraction
from functools import partial

import z3

from onesixth.core.grounds import Ground
from onesixth.core.model.codes import AnyCode, staying_keeps_the_vertex
from onesixth.core.model.expectations import centred_expectation, centred_mean, usual_differences
from onesixth.core.model.transcripts import AnyProtocol
from onesixth.core.model.words import AnyWord
from onesixth.core.symbolic.evaluator import Evaluator
from onesixth.core.symbolic.failures import unsupported
from onesixth.core.symbolic.merging import as_term, truth
from onesixth.core.symbolic.terms import Term, all_of, lift
from onesixth.core.symbolic.values import Native, StandIn, Value, record
from onesixth.core.variants.applying import applied
from onesixth_spec.constants import Constants
from onesixth_spec.distribution import expectation
from onesixth_spec.execution import Instance
from onesixth_spec.noiseless import Role
from onesixth_spec.protocol import Setup
from onesixth_spec.received import uncorrupted

EPSILON, HALF = z3.Real("epsilon"), z3.Int("half_n0")


def clean_words_are_heard(constants: Constants, epsilon: Term) -> Term:
    """No codeword lies within a radius of a different one that the receiver looks for."""
    apart, question_radius = constants.other_token - epsilon, constants.question_radius - epsilon
    return all_of(
        apart >= constants.update_radius,
        apart > question_radius,
        apart > 0,
        constants.same_token > question_radius,
        constants.same_token > 0,
    )


def any_size(constants: Constants) -> Term:
    in_range = all_of(HALF >= 1, EPSILON > 0, Fraction(1, 6) > EPSILON)
    return all_of(in_range, clean_words_are_heard(constants, EPSILON))


class _AnyEcc(StandIn):
    """A rule sees the ECC only through `uncorrupted`."""


class Setting:
    """One evaluation of the spec, or of a variant, for any protocol and inputs."""

    def __init__(
        self,
        constants: Constants,
        *,
        half: Term = HALF,
        epsilon: Term = EPSILON,
        make_code: type[AnyCode] = AnyCode,
        injective: bool = False,
        evaluator: Evaluator | None = None,
    ) -> None:
        self.constants, self.half, self.epsilon = constants, half, epsilon
        self.evaluator = evaluator = evaluator or Evaluator()
        self.protocol = AnyProtocol(evaluator, 2 * half)
        self.truth = self.protocol.adopt_contracts()
        self.code = self.compute(lambda: make_code(self.protocol, self.truth, injective))
        agreed = {"code": self.code.code, "epsilon": epsilon, "constants": constants}
        self.setup = record(Setup, {**agreed, "decode": Native(self.code.decode)}.items())
        parties = {role.value: self.protocol.parties[role] for role in Role}
        given = {"setup": self.setup, **parties, "ecc": _AnyEcc(), "truth": self.truth}
        self.instance = record(Instance, given.items())
        self.words: list[AnyWord] = []
        self._clean_words: dict[int, tuple[Value, AnyWord]] = {}
        evaluator.replacements[uncorrupted] = Native(self._clean_word)
        self._usual = usual_differences(constants)
        centred = partial(centred_expectation, evaluator, self._usual)
        evaluator.replacements[expectation] = Native(centred, takes_choices=True)

    def compute(self, code: Value) -> Value:
        """The result of code that uses the evaluator, with the variant's rules in force."""
        with applied(self.constants):
            return self.evaluator.value_of(code)

    def mean(self, outcomes: list[tuple[Term, Term, Value]]) -> Term:
        """Of outcomes that each have a presence, a chance and a value."""
        return lift(self.compute(partial(centred_mean, self.evaluator, self._usual, outcomes)))

    def word(self, sent: Value, corruption: Term) -> AnyWord:
        self.words.append(AnyWord(self.evaluator, self.constants, self.epsilon, sent, corruption))
        return self.words[-1]

    def _clean_word(self, ecc: Value, message: Value) -> AnyWord:
        if ecc is not self.instance.ecc:
            raise unsupported("a word of another ECC", "pass instance.ecc")
        if id(message) not in self._clean_words:
            self._clean_words[id(message)] = message, self.word(message, Fraction(0))
        return self._clean_words[id(message)][1]

    def holds(self, function: Value, *arguments: Value) -> Term:
        return truth(self.evaluator.call(function, *arguments))

    def number(self, function: Value, *arguments: Value) -> Term:
        return as_term(self.evaluator.call(function, *arguments))

    def note_history(self, history: Value) -> None:
        """Tell the solver how a history decodes after its owner's own token."""
        stays = self.holds(staying_keeps_the_vertex, self.setup, history)
        self.evaluator.assume(stays, Ground.DECODER)
