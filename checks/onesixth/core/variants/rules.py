"""The definitions of the spec that a Python variant may replace, and what each must return.

A run executes the checks below, and a proof reads the same source. So they keep to the subset that
the evaluator reads, apart from the text of an error.
"""

from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import partial
from numbers import Integral, Rational
from types import ModuleType
from typing import Any

from attrs import evolve, frozen

from onesixth.core.variants.memory import WrongResultError, require_shape
from onesixth.core.variants.python import memory_shape
from onesixth.errors import quoted
from onesixth_spec import operations, potential, protocol
from onesixth_spec.distribution import Distribution
from onesixth_spec.operations import Guess
from onesixth_spec.protocol import Case, PartyState, Reaction
from onesixth_spec.symbols import DELTAS, EDGES, Message


@frozen
class Rule:
    parameters: tuple[str, ...]
    home: ModuleType | None
    """The spec's module that defines it. `None` for a method of `Constants`, or a new rule."""
    checked: Callable[[object, Sequence[Any]], object]
    """Takes a result and the arguments that gave it. Gives the result in the spec's own types."""
    in_spec: str = ""
    """The name of the spec's function, where that is not the rule's."""


def with_checked_result(name: str, function: Callable[..., object]) -> Callable[..., object]:
    """What takes the place of the rule `name`, when a user writes `function` for it."""
    parameters, checked, written = RULES[name].parameters, RULES[name].checked, partial(function)
    # The evaluator looks through this, and names the user's line if the result is a float.
    vars(written)["unguarded"] = function

    def replacement(*first: object, **named: object) -> object:
        if len(first) + len(named) != len(parameters):
            raise TypeError(f"{name} takes ({', '.join(parameters)})")
        arguments = (*first, *[named[each] for each in parameters[len(first) :]])
        return checked(written(*arguments), arguments)

    return replacement


def _instead_of(result: object, wanted: str) -> str:
    shown = "None" if result is None else f"the {type(result).__name__} {quoted(result)}"
    return f"returned {shown}; it must return {wanted}"


def _number(result: object, _arguments: Sequence[Any] = ()) -> Fraction:
    if type(result) is Fraction:
        return result
    if type(result) is int or type(result) is bool:
        return Fraction(result)
    if isinstance(result, Rational):
        return Fraction(int(result.numerator), int(result.denominator))
    hint = ", so write Fraction(1, 2) and not 0.5 or 1/2" if isinstance(result, float) else ""
    raise WrongResultError(_instead_of(result, f"an int or a Fraction{hint}"))


def _truth(result: object, _arguments: Sequence[Any]) -> bool:
    if type(result) is bool:
        return result
    raise WrongResultError(_instead_of(result, "True or False"))


def _instruction(result: object, _arguments: Sequence[Any]) -> str:
    if isinstance(result, str) and result in EDGES:
        return result
    raise WrongResultError(_instead_of(result, f"one of the strings {', '.join(map(repr, EDGES))}"))


def _grown(guess: object, old: Guess, edges: int) -> Guess:
    """Both parties must stay in step with the layers of the code, whatever else changes."""
    if not isinstance(guess, Guess):
        raise WrongResultError(_instead_of(guess, "a Guess(updates, weight)"))
    updates = guess.updates
    if isinstance(updates, str) and (added := len(updates) - len(old.updates)) != edges:
        raise WrongResultError(f"added {added} edges to the updates, not {edges}; fill up with '.'")
    if not isinstance(updates, str) or not all(edge in EDGES for edge in updates[-edges:]):
        raise WrongResultError(
            f"gave the updates {quoted(updates)}; an edge is one of {' '.join(EDGES)}"
        )
    if type(guess) is Guess and type(guess.weight) is int:
        return guess
    if not isinstance(guess.weight, Integral):
        raise WrongResultError(f"gave the weight {guess.weight!r}; a weight is an int")
    return Guess(updates, int(guess.weight))


def _guess(result: object, arguments: Sequence[Any]) -> Guess:
    _party, old, _instruction = arguments
    return _grown(result, old, 2)


def _is_message(message: object) -> bool:
    return (
        isinstance(message, Message)
        and message.delta in DELTAS
        and isinstance(message.token, tuple)
        and [isinstance(symbol, int) for symbol in message.token] == [True, True]
    )


def _reaction(reaction: Reaction, old: PartyState) -> Reaction:
    state = reaction.state
    if not isinstance(state, PartyState) or not isinstance(state.guess, Guess):
        raise WrongResultError("gave a Reaction whose state is not a PartyState with a Guess")
    if not isinstance(state.history, tuple) or len(state.history) != len(old.history) + 4:
        raise WrongResultError("must add the token heard and the token sent to the tuple `history`")
    if not _is_message(reaction.message) or not _is_message(reaction.heard or reaction.message):
        raise WrongResultError(
            f"gave a message that is not a Message of a token and {' '.join(DELTAS)}"
        )
    grown = evolve(state, guess=_grown(state.guess, old.guess, 4))
    return evolve(reaction, case=Case(reaction.case), state=grown)


def _reactions(result: object, arguments: Sequence[Any]) -> Distribution[Reaction]:
    setup, _party, old, _received = arguments
    if not isinstance(result, (tuple, list)) or not all(
        isinstance(pair, tuple) and len(pair) == 2 and isinstance(pair[1], Reaction)
        for pair in result
    ):
        wanted = "pairs (probability, Reaction), such as ((1, reaction),)"
        raise WrongResultError(_instead_of(result, wanted))
    outcomes = [(_number(chance), _reaction(reaction, old)) for chance, reaction in result]
    for _, reaction in outcomes:
        require_shape(reaction.state.memory, memory_shape(setup.constants))
    chances = [chance for chance, _ in outcomes]
    if sum(chances) != 1 or any(chance < 0 for chance in chances):
        raise WrongResultError(
            f"gave the probabilities {', '.join(map(str, chances)) or 'none'}; "
            "they must lie in [0, 1] and sum to 1"
        )
    return tuple((chance, reaction) for chance, reaction in outcomes if chance != 0)


_OF_A_MOMENT = ("instance", "reading", "moment", "role")

RULES = {
    "op_input": Rule(("party", "transcript"), operations, _instruction),
    "op_target": Rule(("target", "transcript"), operations, _instruction),
    "otimes": Rule(("party", "guess", "instruction"), operations, _guess),
    "step": Rule(("setup", "party", "state", "received"), protocol, _reactions),
    "val": Rule(_OF_A_MOMENT, potential, _number),
    "rho": Rule(_OF_A_MOMENT, potential, _number),
    "potential": Rule(_OF_A_MOMENT, potential, _number, "total_potential"),
    "invariant": Rule(("instance", "moment"), None, _truth),
    "update_probability": Rule(("distance",), None, _number),
    "adopt_probability": Rule(("distance",), None, _number),
    "answer_probability": Rule(("distance",), None, _number),
}
