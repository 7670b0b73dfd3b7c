"""The delivery of one message from any state, for any n0, ε, code and received word."""

from collections.abc import Callable, Hashable, Mapping
from enum import Enum
from fractions import Fraction
from functools import partial
from types import NoneType
from typing import Any, TypeAlias

import z3
from attrs import frozen

from onesixth.core.model import moments
from onesixth.core.model.expectations import outcomes_of
from onesixth.core.model.setting import EPSILON, HALF, Setting, any_size
from onesixth.core.model.words import any_character, any_token, message_of
from onesixth.core.symbolic.evaluator import Evaluator
from onesixth.core.symbolic.failures import PathFailure, any_failure, unsupported
from onesixth.core.symbolic.merging import truth
from onesixth.core.symbolic.records import attribute
from onesixth.core.symbolic.terms import Term, all_of, any_of, choose, equals, implies, negate
from onesixth.core.symbolic.values import Guarded, Log, UnknownStart, Value, record
from onesixth.core.variants.memory import MemoryShape
from onesixth.core.variants.python import memory_shape
from onesixth_spec import execution
from onesixth_spec.bad_rounds import is_bad_round
from onesixth_spec.constants import Constants
from onesixth_spec.execution import Instance, Moment
from onesixth_spec.noiseless import Role
from onesixth_spec.operations import Guess
from onesixth_spec.protocol import PartyState, awaited_token
from onesixth_spec.symbols import DELTAS, EDGES

CORRUPTION, EXCHANGES = z3.Real("corruption"), z3.Int("earlier_exchanges")
InvariantPart: TypeAlias = Callable[[Instance, Moment], bool]
LATER_CORRUPTION, EARLIER_OUTCOME = z3.Real("later_corruption"), z3.Int("earlier_outcome")
OUTSIDE = "may-stay-outside-s"


@frozen(eq=False)
class CoinSide:
    """One way in which the delivery can turn out."""

    possible: Term
    chance: Term
    """0 where this side is not possible. Its other terms then mean nothing."""
    delivery: Value
    """The spec's `Delivery`."""

    @property
    def after(self) -> Value:
        return self.delivery.after


@frozen(eq=False)
class InductionStep:
    """What is to be shown of one delivery, so that the next may start from the invariant too."""

    given: tuple[Term, ...]
    failures: tuple[PathFailure, ...]
    required: Mapping[str, Term]
    """What every proof needs."""
    kept: Mapping[str, Term]
    """Each part of the invariant, after every side of the coin that is possible."""


def _any_memory(setting: Setting, role: Role, shape: MemoryShape) -> Value:
    kind, name = shape.kind, f"{role}_{shape.place}"
    if kind is NoneType:
        return None
    if kind in (bool, int, Fraction):
        return {bool: z3.Bool, int: z3.Int, Fraction: z3.Real}[kind](name)
    if issubclass(kind, Enum):
        *members, last = kind
        picks = [z3.Int(name) == place for place in range(len(members))]
        options = [*zip(picks, members, strict=True), (negate(any_of(*picks)), last)]
        return setting.evaluator.merger.select(options)
    parts = [(key, _any_memory(setting, role, part)) for key, part in shape.parts]
    if issubclass(kind, tuple):
        return tuple.__new__(kind, (value for _, value in parts))
    return record(kind, ((str(key), value) for key, value in parts))


def shape_at(setting: Setting, moment: Value, number: Term) -> dict[str, Term]:
    """What makes `moment` one that `any_moment` stands for, in round `number`."""
    setting.holds(moments.keeps_its_memory, setting.instance, moment)
    facts = {
        name: truth(each) for name, each in setting.evaluator.call(moments.shape, moment).items()
    }
    return {**facts, "the rounds are counted": equals(moment.round, number)}


def _any_state(setting: Setting, role: Role, sent: Value, round_number: Term) -> Value:
    """The sender is two edges and one token ahead of the receiver."""
    length, evaluator = 2 * round_number - 2, setting.evaluator
    edges = [any_character(evaluator, f"{role}_edge_{at}", EDGES) for at in range(2 * bool(sent))]
    updates = Log(UnknownStart(f"{role}_updates", length, EDGES), tuple(edges))
    token = any_token(f"{role}_recorded") if sent else ()
    parts = {
        "guess": record(Guess, (("updates", updates), ("weight", z3.Int(f"{role}_weight")))),
        "history": Log(UnknownStart(f"{role}_history", length, None), token),
        "asked": z3.Bool(f"{role}_asked"),
        "memory": _any_memory(setting, role, memory_shape(setting.constants)),
    }
    return record(PartyState, parts.items())


def any_moment(setting: Setting, sender: Role) -> Value:
    """Any moment at which all of `shape_at` holds."""
    number = 2 * EXCHANGES + (1 if sender is Role.ALICE else 2)
    delta = any_character(setting.evaluator, "sent_delta", DELTAS)
    parts = {"round": number, "message": message_of(any_token("sent"), delta)}
    for role in Role:
        parts[role.value] = _any_state(setting, role, role is sender, number)
        parts[f"{role}_psi"] = z3.Int(f"{role}_psi")
    return record(Moment, parts.items())


def _first_present(sides: list[CoinSide]) -> list[Guarded]:
    earlier: Term = False
    options = []
    for side in sides:
        options.append((all_of(side.possible, negate(earlier)), side.delivery))
        earlier = any_of(earlier, side.possible)
    return options


def _in_range(constants: Constants) -> Term:
    return all_of(any_size(constants), EXCHANGES >= 0, CORRUPTION >= 0, CORRUPTION <= 1)


class Growth:
    """A delivery, with nothing else evaluated that a rewritten path or history could upset."""

    def __init__(self, constants: Constants, sender: Role) -> None:
        self.setting = Setting(constants)
        self.setting.compute(partial(self._deliver, sender))

    def _deliver(self, sender: Role) -> None:
        setting, evaluator = self.setting, self.setting.evaluator
        before = any_moment(setting, sender)
        word = setting.word(before.message, CORRUPTION)
        deliveries = evaluator.call(execution.deliver, setting.instance, before, word)
        outcomes, delivery_fails = outcomes_of(evaluator, deliveries), list(evaluator.failures)

        def kept(grows: Callable[[Moment, Moment], bool]) -> Term:
            def on(possible: Term, delivery: Value) -> Term:
                holds = partial(setting.holds, grows, before, delivery.after)
                return evaluator.branch(possible, holds, lambda: True)

            holds = all_of(*(on(possible, delivery) for possible, _, delivery in outcomes))
            return all_of(holds, negate(any_failure(evaluator.failures)))

        self.kept = {
            "path": kept(moments.path_only_grows),
            "history": kept(moments.history_only_grows),
        }
        is_delivered = negate(any_failure(delivery_fails))
        self.given = (_in_range(setting.constants), *evaluator.facts, is_delivered)


class Transition:
    """`moment` is the spec's record, with unknowns in it. It is the same in both readings."""

    setting: Setting
    sides: list[CoinSide]

    def __init__(
        self,
        constants: Constants,
        sender: Role,
        injective: bool = False,
        parts: Mapping[str, InvariantPart] | None = None,
        previous: "Transition | None" = None,
        evaluator: Evaluator | None = None,
    ) -> None:
        """With `previous`, it starts from any outcome of that round, and shares its evaluator."""
        self.injective, self.parts = injective, parts or {}
        self.setting = setting = (
            previous.setting
            if previous
            else Setting(constants, injective=injective, evaluator=evaluator)
        )
        self.sender, self.instance, self.previous = sender, setting.instance, previous
        self.half, self.epsilon, self.corruption = HALF, EPSILON, CORRUPTION
        self.in_range = _in_range(constants)
        self.step_terms: dict[Hashable, Any] = {}
        """What users' claims have been evaluated to, by their functions."""
        setting.compute(self._deliver)
        self.kept = [self.on(each, partial(self.invariant_at, each.after)) for each in self.sides]
        """The invariant after each side of the coin."""
        self.step = setting.compute(self._induction_step)

    def _deliver(self) -> None:
        setting, evaluator = self.setting, self.setting.evaluator
        self.moment = (
            self._after(self.previous) if self.previous else any_moment(setting, self.sender)
        )
        self.invariant = self._assumed_invariant()
        """Each part, by name."""
        self.received = setting.word(self.moment.message, self.corruption)
        deliveries = evaluator.call(execution.deliver, self.instance, self.moment, self.received)
        self.sides = [
            CoinSide(possible, choose(possible, chance, Fraction(0)), delivery)
            for possible, chance, delivery in outcomes_of(evaluator, deliveries)
        ]
        self.first = evaluator.merger.select(_first_present(self.sides))
        """The first `Delivery`, for what does not depend on the coin."""
        self.case, self.heard = (self.read(self.first, "reaction", n) for n in ("case", "heard"))
        self.awaited = evaluator.call(awaited_token, self.instance.setup.code, self.receiver_state)
        self.decoded = evaluator.call(moments.last_decoded, self.instance, self.first.after)
        self.transcripts = {
            role: self.read(self.moment, role.value, "guess", "transcript") for role in Role
        }

    def _after(self, previous: "Transition") -> Value:
        """Any moment that `previous` can lead to. This round then has a corruption of its own."""
        picks = [place == EARLIER_OUTCOME for place in range(len(previous.sides) - 1)]
        sides = list(zip((*picks, negate(any_of(*picks))), previous.sides, strict=True))
        self.corruption = alpha = LATER_CORRUPTION
        taken = (implies(pick, side.possible) for pick, side in sides)
        self.in_range = all_of(self.in_range, alpha >= 0, alpha <= 1, *taken)
        moment = self.setting.evaluator.merger.select([(pick, side.after) for pick, side in sides])
        if not all(isinstance(getattr(moment, role, None), PartyState) for role in Role):
            raise unsupported("a round whose outcomes differ this much", "leave `uses` out")
        return moment

    def _induction_step(self) -> "InductionStep":
        holds, moment = self.setting.holds, self.moment
        needed = holds(moments.may_stay_outside_s, self.instance, moment)

        shapes = [
            (
                side.possible,
                self.on(side, partial(shape_at, self.setting, side.after, moment.round + 1)),
            )
            for side in self.sides
        ]
        orderly = {
            name: all_of(*(implies(possible, shape[name]) for possible, shape in shapes))
            for name in shapes[0][1]
        }
        outside = all_of(
            *(implies(all_of(s.possible, self.is_outside_s(s)), needed) for s in self.sides)
        )
        sides = list(zip(self.sides, self.kept, strict=True))
        kept = {
            name: all_of(*(implies(side.possible, parts[name]) for side, parts in sides))
            for name in self.parts
        }
        failures = tuple(self.setting.evaluator.failures)
        return InductionStep(self.given, failures, {**orderly, OUTSIDE: outside}, kept)

    @property
    def receiver_state(self) -> Value:
        return getattr(self.moment, self.sender.other)

    def _assumed_invariant(self) -> dict[str, Term]:
        """Where the code of a part fails, its term means nothing, and so must rule nothing out."""
        self.setting.note_history(getattr(self.moment, self.sender).history)
        failures, assumed = self.setting.evaluator.failures, {}
        for name, part in self.parts.items():
            known = len(failures)
            holds = self.setting.holds(part, self.instance, self.moment)
            assumed[name] = any_of(holds, any_failure(failures[known:]))
        return assumed

    def invariant_at(self, moment: Value) -> dict[str, Term]:
        self.setting.note_history(getattr(moment, self.read(moment, "sender")).history)
        parts = self.parts.items()
        return {name: self.setting.holds(part, self.instance, moment) for name, part in parts}

    def read(self, value: Value, *names: str) -> Value:
        """An attribute of an attribute, and so on."""
        evaluator = self.setting.evaluator
        for name in names:
            value = evaluator.each(partial(attribute, evaluator, name=name), value)
        return value

    def on(self, side: CoinSide, compute: Callable[[], Value]) -> Value:
        """A value that matters only where this side of the coin is possible."""
        return self.setting.compute(
            lambda: self.setting.evaluator.cases([(side.possible, compute)])
        )

    def evaluate(self, function: Value, /, *arguments: Value, **keywords: Value) -> Value:
        """Any function of the subset. Read `given` and `fails` only afterwards, as both grow."""
        evaluator = self.setting.evaluator
        return self.setting.compute(partial(evaluator.call, function, *arguments, **keywords))

    @property
    def given(self) -> tuple[Term, ...]:
        """What is true of the unknowns, apart from the invariant."""
        return (self.in_range, *self.setting.evaluator.facts)

    @property
    def fails(self) -> Term:
        """Some code that was evaluated raises an exception, or leaves the subset."""
        return any_failure(self.setting.evaluator.failures)

    def is_outside_s(self, side: CoinSide) -> Term:
        bad = partial(self.setting.holds, is_bad_round, self.instance.setup, side.after)
        return negate(self.on(side, partial(bad, self.moment.round)))
