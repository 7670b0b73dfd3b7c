"""What a round takes for granted about the spec's loops, proved from their source.

Each is a base case and a step: over the bits of a transcript, or the passes of a loop.
"""

from collections.abc import Callable
from fractions import Fraction
from functools import partial

import z3
from attrs import frozen

from onesixth.core.constructors import proved_constructors
from onesixth.core.evaluated import evaluated, needed, prove_of_code
from onesixth.core.kernel import Theorem
from onesixth.core.model import expectations
from onesixth.core.model.setting import HALF
from onesixth.core.model.transcripts import ASTRAY, AnyProtocol, as_bits
from onesixth.core.solver import EFFORT
from onesixth.core.symbolic.bit_strings import EMPTY, Bits, Extension
from onesixth.core.symbolic.evaluator import Evaluator
from onesixth.core.symbolic.failures import unsupported
from onesixth.core.symbolic.frames import Variables
from onesixth.core.symbolic.merging import as_term, truth
from onesixth.core.symbolic.terms import Term, all_of, choose, equals, iff, implies
from onesixth.core.symbolic.values import Native, StandIn, Value
from onesixth_spec import noiseless
from onesixth_spec.noiseless import Party, Role


@frozen(eq=False)
class Contract:
    """Where the evaluator's facts and `given` hold, so does `goal`, and nothing fails."""

    name: str
    given: tuple[Term, ...]
    goal: Term
    length: Term = 0
    """Of the transcript that it is about, for a hunt to start from."""


def _any_extension(evaluator: Evaluator) -> Extension:
    shorter, bit = evaluator.strings.unknown("shorter"), z3.Bool("new_bit")
    return Extension(True, shorter, bit, evaluator.strings.appended(shorter, bit))


def _consistency(evaluator: Evaluator, role: Role) -> Contract:
    protocol, step = AnyProtocol(evaluator, 2 * HALF), _any_extension(evaluator)

    def named(bits: Bits) -> Term:
        written = truth(evaluator.call(Party.is_consistent, protocol.parties[role], bits))
        return iff(protocol.consistent(role, bits), written)

    given = (HALF >= 1, *map(named, (EMPTY, step.shorter, step.longer)))
    goal = all_of(protocol.consistent(role, EMPTY), protocol.consistency_step(role, step))
    return Contract(f"is-consistent-for-{role}", given, goal, step.longer.length)


class _Exchanges(StandIn):
    """The `range` of `true_transcript`. After i passes, the transcript is right and has 2i bits."""

    def __init__(self, protocol: AnyProtocol, goals: list[Term], count: Term) -> None:
        self._protocol, self._goals, self._count = protocol, goals, count

    def _holds(self, passes: Term, transcript: Value) -> Term:
        bits = as_bits(self._protocol.evaluator, transcript)
        return all_of(self._protocol.is_right(bits), equals(bits.length, 2 * passes))

    def loop(self, variables: Variables, body: Callable[..., tuple[Variables, Term]]) -> Variables:
        evaluator, passes = self._protocol.evaluator, z3.Int("passes")
        names = [name for name, value in variables.items() if isinstance(value, str)]
        if len(names) != 1 or self._goals:
            raise unsupported("this form of true_transcript", "keep one loop over one transcript")
        (name,) = names
        during, final = evaluator.strings.unknown("so_far"), evaluator.strings.unknown("final")
        inside = all_of(passes >= 0, passes < self._count, self._holds(passes, during))

        def one_pass() -> Term:
            after, breaks = body({**variables, name: during}, passes)
            others_stay = all(after[each] is variables[each] for each in variables if each != name)
            return others_stay and breaks is False and self._holds(passes + 1, after[name])

        kept = implies(inside, evaluator.cases([(inside, one_pass)]))
        self._goals += [all_of(self._count >= 0, self._holds(0, variables[name]), kept)]
        self._goals += [self._holds(self._count, final)]
        return {**variables, name: final}


def _true_transcript(evaluator: Evaluator) -> Contract:
    protocol = AnyProtocol(evaluator, 2 * HALF)
    protocol.adopt_consistency()
    goals: list[Term] = []
    evaluator.replacements[range] = Native(lambda count: _Exchanges(protocol, goals, count))
    result = evaluator.call(noiseless.true_transcript, *protocol.parties.values())
    is_invariant, at_the_end = goals or (True, True)
    bits = as_bits(evaluator, result)
    whole = implies(at_the_end, protocol.is_right(bits), equals(bits.length, protocol.n0))
    return Contract("true-transcript", (HALF >= 1,), all_of(is_invariant, whole), 2 * HALF)


def _with_truth(evaluator: Evaluator) -> tuple[AnyProtocol, Bits, tuple[Term, ...]]:
    protocol = AnyProtocol(evaluator, 2 * HALF)
    protocol.adopt_consistency()
    whole = evaluator.strings.unknown("truth", protocol.n0)
    return protocol, whole, (HALF >= 1, protocol.is_right(whole))


def _prefixes_are_right(evaluator: Evaluator) -> Contract:
    """Downwards, from the whole of the true transcript."""
    (protocol, whole, given), count = _with_truth(evaluator), z3.Int("count")
    strings = evaluator.strings
    strings.next_prefix(whole, count)
    this, following, last = (
        protocol.is_right(strings.prefix(whole, each)) for each in (count, count + 1, protocol.n0)
    )
    step = implies(all_of(count >= 0, count < protocol.n0, following), this)
    return Contract("prefixes-of-the-truth-are-right", given, all_of(last, step))


def _only_prefixes_are_right(evaluator: Evaluator) -> Contract:
    protocol, whole, given = _with_truth(evaluator)
    step, strings = _any_extension(evaluator), evaluator.strings
    strings.next_prefix(whole, step.shorter.length)
    prefixes = (strings.prefix(whole, each.length) for each in (step.shorter, step.longer))
    given += tuple(map(protocol.is_right, prefixes))
    given += (ASTRAY(EMPTY.node) == 0, protocol.astray_step(step))

    def holds(bits: Bits) -> Term:
        return all_of(protocol.leads_to(whole, bits), protocol.astray_is_bounded(bits))

    follows = all_of(holds(step.longer), protocol.goes_on(whole, step.shorter))
    goal = all_of(holds(EMPTY), implies(holds(step.shorter), follows))
    return Contract("only-prefixes-of-the-truth-are-right", given, goal)


def _centring(evaluator: Evaluator) -> Contract:
    """Subtracting a number from every value subtracts it from the expectation."""
    centre, places = z3.Real("centre"), range(expectations.MOST_OUTCOMES)
    outcomes = [
        (z3.Bool(f"has_{i}"), z3.Real(f"chance_{i}"), z3.Real(f"value_{i}")) for i in places
    ]
    shifted = [(present, chance, value - centre) for present, chance, value in outcomes]
    plain, moved = (as_term(expectations.mean(evaluator, each)) for each in (outcomes, shifted))
    total = z3.Sum([choose(present, chance, Fraction(0)) for present, chance, _ in outcomes])
    return Contract("expectation-is-linear", (total == 1,), plain == centre + moved)


def proved_contracts() -> list[Theorem]:
    """Each may use those before it. Raises `UnprovedError` if one fails."""
    makers: list[Callable[[Evaluator], Contract]] = [
        partial(_consistency, role=Role.ALICE),
        partial(_consistency, role=Role.BOB),
        _true_transcript,
        _prefixes_are_right,
        _only_prefixes_are_right,
        _centring,
    ]
    return [*map(_proved, makers), *proved_constructors()]


def _proved(make: Callable[[Evaluator], Contract]) -> Theorem:
    evaluator = Evaluator()
    contract = evaluated(partial(evaluator.value_of, partial(make, evaluator)))
    proof = prove_of_code(
        contract.name,
        contract.goal,
        evaluator,
        given=(*contract.given, *evaluator.facts),
        failures=evaluator.failures,
        length=contract.length,
        effort=EFFORT,
    )
    return needed(proof)
