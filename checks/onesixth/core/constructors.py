"""What a round takes for granted about a `Party` and an `Instance`, proved from their source."""

from collections.abc import Callable, Iterable
from functools import partial

import z3

from onesixth.core.evaluated import evaluated, needed, prove_of_code
from onesixth.core.kernel import Theorem
from onesixth.core.model.transcripts import NEXT_BIT, AnyProtocol, as_bits
from onesixth.core.solver import EFFORT
from onesixth.core.symbolic.bit_strings import EMPTY
from onesixth.core.symbolic.context import NO_VALUE
from onesixth.core.symbolic.evaluator import Evaluator
from onesixth.core.symbolic.failures import Cause, PathFailure, any_failure, unsupported
from onesixth.core.symbolic.terms import Term, all_of, any_of, equals, iff, negate
from onesixth.core.symbolic.values import Native, StandIn, Value
from onesixth_spec.execution import Instance
from onesixth_spec.noiseless import Party, Role, true_transcript

_N0 = z3.Int("given_n0")
_IS_A_LENGTH = all_of(_N0 >= 2, _N0 % 2 == 0)


def _is_unread(failure: PathFailure) -> Term:
    """The code leaves the subset, so it is not known to raise."""
    cause = failure.cause
    within = cause.unsupported if isinstance(cause, Cause) else any_of(*map(_is_unread, cause))
    return all_of(failure.condition, within)


def _party(evaluator: Evaluator) -> Term:
    """`Party` takes exactly the protocols that have the form of Section 6, and as they are."""

    def next_bit(role: Role, transcript: Value) -> Value:
        return evaluator.merger.either(NEXT_BIT[role](as_bits(evaluator, transcript).node), 1, 0)

    goals = []
    for role in Role:
        table = Native(partial(next_bit, role))
        made = evaluator.attempt(partial(evaluator.call, Party, role, _N0, table))
        has_form = all_of(_IS_A_LENGTH, role is Role.BOB or NEXT_BIT[role](EMPTY.node))
        party = made.value
        goals += [
            party is not NO_VALUE and party.role is role and party.next_bit is table,
            party is not NO_VALUE and equals(party.n0, _N0),
            iff(any_failure(made.failures), negate(has_form)),
            *(negate(_is_unread(each)) for each in made.failures),
        ]
    return all_of(*goals)


def _instance(evaluator: Evaluator) -> Term:
    """An `Instance` holds what it is given, and by default the parties' `true_transcript`."""
    alice, bob = AnyProtocol(evaluator, _N0).parties.values()
    truth, setup = evaluator.strings.unknown("truth", _N0), StandIn()

    def of_the_parties(first: Value, second: Value) -> Value:
        if first is not alice or second is not bob:
            raise unsupported("the transcript of other parties", "pass Alice and then Bob")
        return truth

    evaluator.replacements[true_transcript] = Native(of_the_parties)
    goals = []
    for ecc in (None, StandIn()):
        made = evaluator.call(Instance, setup, alice, bob, ecc)
        is_kept = made.setup is setup and made.alice is alice and made.bob is bob
        goals += [is_kept and made.ecc is ecc, evaluator.merger.equal(made.truth, truth)]
    return all_of(*goals)


def _proved(name: str, read: Callable[[Evaluator], Term], given: Iterable[Term]) -> Theorem:
    evaluator = Evaluator()
    goal = evaluated(partial(evaluator.value_of, partial(read, evaluator)))
    given = (*given, *evaluator.facts)
    return needed(
        prove_of_code(
            name,
            goal,
            evaluator,
            given=given,
            failures=evaluator.failures,
            length=_N0,
            effort=EFFORT,
        )
    )


def proved_constructors() -> list[Theorem]:
    """Raises `UnprovedError` if one fails."""
    return [
        _proved("party-checks-the-form", _party, ()),
        _proved("instance-has-the-true-transcript", _instance, [_IS_A_LENGTH]),
    ]
