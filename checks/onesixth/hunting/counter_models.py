"""From a formula that breaks a proof to a hint: small sizes, round numbers and real strings."""

from collections.abc import Iterable, Iterator
from fractions import Fraction
from itertools import islice
from math import ceil

import z3
from attrs import evolve

from onesixth.core.model.setting import EPSILON, HALF
from onesixth.core.model.transition import EXCHANGES, Transition
from onesixth.core.solver import new_solver
from onesixth.core.symbolic.bit_strings import Bits
from onesixth.core.symbolic.terms import Term, all_of, equals, lift, negate, value_in
from onesixth.core.symbolic.values import Value, options_of
from onesixth.hunting.aims import PLAIN_EPSILONS
from onesixth.hunting.hint import HeardToken, Hint, PartyHint, WordHint
from onesixth.hunting.spelling import Spelling
from onesixth_spec.noiseless import Role

_EFFORTS = ({"arith.solver": 2, "rlimit": 30_000_000}, {"rlimit": 4_000_000})
"""Z3's settings and limits for one `wish`. The first uses Z3's older arithmetic, which is twice as
fast but gives up on a product of unknowns. From then on, the second is used."""
_GRIDS = (24, 240, 4800)
_ARRANGING_ROUNDS, _SHORT_ENOUGH = 3, 24
_LONGEST_SPELLED, _MOST_HINTS, _MOST_SPELLINGS = 256, 3, 3


class SmallModel:
    """A model of a formula, made simpler step by step.

    A wish is a further condition, such as a small n0. If Z3 finds a model that meets it and the
    wishes granted so far, that model takes the place of this one. Otherwise the wish is dropped.
    """

    def __init__(self, formula: Term, model: z3.ModelRef) -> None:
        # In a context of its own, the answers do not depend on what ran before.
        self._context, self._model = z3.Context(), model
        self._solvers = [new_solver(self._context, relevancy=0, **each) for each in _EFFORTS]
        self._granted: list[Term] = []
        self._facts = [lift(formula).translate(self._context)]
        self._told = 0
        """How many of the facts the first solver has."""

    def _moved(self, switch: Term) -> bool:
        while True:
            solver = self._solvers[0]
            solver.add(*self._facts[self._told :])
            self._told = len(self._facts)
            answer = solver.check(*self._granted, switch)
            if answer != z3.unknown or len(self._solvers) == 1:
                break
            self._solvers, self._told = self._solvers[1:], 0
        if answer == z3.sat:
            self._model = solver.model().translate(z3.main_ctx())
        return bool(answer == z3.sat)

    def __getitem__(self, term: Term) -> Term:
        return value_in(self._model, term)

    def holds(self, condition: Term) -> bool:
        return bool(self[condition])

    def option(self, value: Value) -> Value:
        return next(option for condition, option in options_of(value) if self[condition])

    def wish(self, condition: Term, keep: bool = True, is_new: bool = False) -> bool:
        """`is_new` is for a condition with unknowns or facts that the model has not seen."""
        switch = z3.FreshBool(ctx=self._context)
        self._facts.append(z3.Implies(switch, lift(condition).translate(self._context)))
        if (is_new or not self[condition]) and not self._moved(switch):
            return False
        self._granted += [switch] * keep
        return True

    def first_of(self, conditions: Iterable[Term]) -> bool:
        return any(map(self.wish, conditions))

    def lower(self, number: Term, least: int) -> None:
        """Make `number` as small as can be. The tries start at `least`, which is usually near."""
        step = 1
        while least < self[number]:
            bound = min(least + step - 1, (least + int(self[number])) // 2)
            if not self.wish(number <= bound):
                least, step = bound + 1, 4 * step
        self.wish(equals(number, int(self[number])))

    def round_off(self, number: Term) -> None:
        for grid in _GRIDS:
            above = Fraction(ceil(self[number] * grid), grid)
            if self.first_of(equals(number, each) for each in (above, above - Fraction(1, grid))):
                return

    def move_away(self, conditions: Iterable[Term]) -> bool:
        """Drop the wishes, and go to a model in which one of the conditions is false."""
        self._granted = []
        self._facts.append(lift(negate(all_of(*conditions))).translate(self._context))
        return self.wish(True, is_new=True)


def _sized(model: SmallModel) -> Hint:
    if not model.first_of(equals(EPSILON, each) for each in PLAIN_EPSILONS):
        near = (Fraction(1, ceil(1 / model[EPSILON]) - less) for less in (0, 1))
        model.first_of(equals(EPSILON, each) for each in near)
    model.lower(HALF, 1)
    return Hint(n0=2 * int(model[HALF]), epsilon=model[EPSILON] or PLAIN_EPSILONS[0])


def size_hints(formula: Term, found: z3.ModelRef, length: Term) -> Iterator[Hint]:
    """For a formula that is about no round: a size with room for a transcript of `length` bits."""
    model = SmallModel(formula, found)
    model.lower(lift(length), 0)
    model.wish(length <= 2 * HALF)
    hint = _sized(model)
    yield evolve(hint, n0=max(hint.n0, 2 * ceil(model[length] / 2)))
    yield evolve(hint, n0=max(hint.n0, 2 * ceil(model[length] / 2)) + 2)


def round_hints(any_round: Transition, formula: Term, found: z3.ModelRef) -> Iterator[Hint]:
    """Hints at a round that meets `formula`, starting from its model `found`. Each differs from
    the earlier ones in the receiver's case, the pending instruction or the word heard."""
    return islice(_round_hints(any_round, SmallModel(formula, found)), _MOST_HINTS)


def _round_hints(any_round: Transition, model: SmallModel) -> Iterator[Hint]:
    while True:
        choices = (any_round.case, any_round.moment.message.delta, any_round.heard)
        course = [next(when for when, _ in options_of(each) if model[when]) for each in choices]
        # Once these three choices are fixed, the later wishes are far easier for Z3.
        model.wish(all_of(*course))
        yield _round_hint(any_round, model)
        if not model.move_away(course):
            return


def _round_hint(any_round: Transition, model: SmallModel) -> Hint:
    moment, hint = any_round.moment, _sized(model)
    states = {role: getattr(moment, role.value) for role in Role}
    # The invariant does not say that a guess takes time to build, but a run has to build it.
    needed = max(_rounds_to_build(model, any_round.transcripts[r], states[r]) for r in Role)
    is_late_enough = model.wish(moment.round >= needed + _ARRANGING_ROUNDS)
    model.lower(EXCHANGES, needed // 2 if is_late_enough else 0)
    model.round_off(any_round.corruption)
    if (heard := model.option(any_round.heard)) is not None:
        model.round_off(any_round.received.entry(heard))
    strings, rows = _strings(any_round, model)
    equal = any_round.setting.evaluator.merger.equal

    def party(role: Role) -> PartyHint:
        weight, asked = int(model[states[role].guess.weight]), model.holds(states[role].asked)
        return PartyHint(transcript=strings.get(role.value), weight=max(0, weight), asked=asked)

    return evolve(
        hint,
        round=int(model[moment.round]),
        truth=strings.get("truth"),
        tables=rows,
        alice=party(Role.ALICE),
        bob=party(Role.BOB),
        pending_delta=model.option(moment.message.delta),
        pending_awaited=model.holds(equal(moment.message.token, any_round.awaited)),
        word=_word(any_round, model, strings.get("decoded")),
    )


def _rounds_to_build(model: SmallModel, transcript: Value, state: Value) -> int:
    """How many rounds a party needs to reach its guess. The model's guess is first given the
    least weight that it can have, and shortened if it is long."""
    weight, bits = state.guess.weight, model.option(transcript)
    length = lift(bits.length if isinstance(bits, Bits) else len(bits))
    model.wish(weight >= 0)
    model.lower(weight, 0)
    if model[length] > _SHORT_ENOUGH:
        model.lower(length, _SHORT_ENOUGH // 2)
    return int(model[length] + 2 * model[weight])


def _strings(any_round: Transition, model: SmallModel) -> tuple[dict[str, str], dict[str, int]]:
    """The truth, both guesses and what was decoded, and the rows of the protocol about them."""
    for _ in range(_MOST_SPELLINGS if 2 * model[HALF] <= _LONGEST_SPELLED else 0):
        named = {"truth": any_round.setting.truth, "decoded": any_round.decoded}
        named |= {role.value: transcript for role, transcript in any_round.transcripts.items()}
        unknown = {n: each for n, v in named.items() if isinstance(each := model.option(v), Bits)}
        lengths = {name: int(model[bits.length]) for name, bits in unknown.items()}
        if max(lengths.values()) > _LONGEST_SPELLED:
            break
        spelling = Spelling(any_round.setting.constants)
        for name, bits in unknown.items():
            spelling.spell(name, bits.node, lengths[name])
        if model.wish(spelling.facts, is_new=True):
            texts = {name: spelling.read(name, model.holds) for name in unknown}
            return texts, spelling.rows(model.holds)
        same = (equals(bits.length, lengths[name]) for name, bits in unknown.items())
        if not model.wish(negate(all_of(*same))):
            break
    return {}, {}


def _word(any_round: Transition, model: SmallModel, decoded: str | None) -> WordHint:
    heard, corruption = model.option(any_round.heard), model[any_round.corruption]
    if heard is None:
        return WordHint(heard=False, corruption=corruption)
    sent, equal = any_round.moment.message, any_round.setting.evaluator.merger.equal
    tokens = {HeardToken.SENT: sent.token, HeardToken.AWAITED: any_round.awaited}
    same = (kind for kind, token in tokens.items() if model.holds(equal(heard.token, token)))
    return WordHint(
        heard=True,
        token=next(same, HeardToken.OTHER),
        delta=model.option(heard.delta),
        decoded=decoded,
        undecoded=model.option(any_round.decoded) is None,
        distance=model[any_round.received.entry(heard)],
        corruption=corruption,
    )
