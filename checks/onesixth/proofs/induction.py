"""Induction over a run: what holds at the opening, and is kept by every delivery, always holds."""

from collections.abc import Callable, Hashable, Iterable, Mapping
from functools import partial
from typing import Any, TypeVar, cast

import z3
from attrs import frozen

from onesixth.core.kernel import Theorem
from onesixth.core.model.any_round import AnyRound
from onesixth.core.model.invariant import PARTS
from onesixth.core.model.opening import Opening
from onesixth.core.model.transition import Transition
from onesixth.core.solver import EFFORT, UnprovedError
from onesixth.core.symbolic.failures import any_failure
from onesixth.core.symbolic.terms import Term, all_of, negate, value_in
from onesixth.core.variants.python import PythonVariant
from onesixth.proofs.contracts import contracts
from onesixth.proofs.evaluated import CodeUnprovedError, evaluated, prove_of_code
from onesixth.proofs.trusting import axiom
from onesixth_spec.constants import Constants
from onesixth_spec.noiseless import Role
from onesixth_spec.readings import Reading, Repair

_Result = TypeVar("_Result")

TRUSTED = (
    "The evaluator turns Python source into formulas that mean what CPython computes.",
    "The solver's strings are finite strings of bits, and what holds for the empty one and is kept "
    "by one more bit holds for all.",
    "A received word obeys the triangle inequality, `candidates` lists every token whose question "
    "is within the radius, and `uncorrupted` is at distance 0.",
    "CDec gives ⊥ or a transcript of at most n0 bits; and a word that decodes to v, followed by "
    "C(v, ••), decodes to v or to ⊥.",
    "What holds at the opening, and is kept by every delivery, holds at every moment of a run.",
)
"""What stands between Z3's answers and a statement about runs of the spec."""

_known: dict[Hashable, Any] = {}


def remembered(key: tuple[Hashable, ...], compute: Callable[[], _Result]) -> _Result:
    """Claims share their proofs, and their failures too."""
    # Two loadings of one file compare equal, but each has its own functions.
    key = (*key, *(each.code for each in key if isinstance(each, PythonVariant)))
    if key not in _known:
        try:
            _known[key] = compute()
        except UnprovedError as error:
            _known[key] = error
    if isinstance(result := _known[key], UnprovedError):
        raise result
    return result  # type: ignore[no-any-return]


def forget() -> None:
    """Drop every proof, as is needed once a function of the spec has been replaced."""
    _known.clear()


def any_round(constants: Constants, reading: Reading, sender: Role) -> AnyRound:
    """It is shared, so code that may fail on a round needs an `AnyRound` of its own."""
    try:
        is_repaired = reading.has(Repair.EMPTY_GUESSES) and reading.has(Repair.CLEAN_QUESTIONS)
        at_face_value = is_repaired and bool(_potential_has_face_value(constants, reading))
    except UnprovedError:
        at_face_value = False
    return _built_round(constants, reading, sender, at_face_value)


def _built_round(constants: Constants, reading: Reading, sender: Role, short: bool) -> AnyRound:
    build = partial(AnyRound, constants, reading, sender, short)
    key = ("round", constants, reading, sender, short)
    return remembered(key, partial(evaluated, f"{sender}-sends", build))


def _potential_has_face_value(constants: Constants, reading: Reading) -> list[Theorem]:
    """A variant may lose this, and then has its own Ψ evaluated after each side of the coin."""

    def proofs() -> list[Theorem]:
        rounds = [_built_round(constants, reading, sender, True) for sender in Role]
        goals = [evaluated("face-value", each.has_face_value) for each in rounds]
        return [_in_round("face-value", *pair, (), ()) for pair in zip(rounds, goals, strict=True)]

    return remembered(("face-value", constants, reading), proofs)


def opening(constants: Constants) -> Opening:
    return evaluated("opening", partial(Opening, constants))


@frozen(eq=False)
class Invariant:
    theorem: Theorem
    """Every moment of every run has the `parts`. It carries what that trusts."""
    parts: tuple[str, ...]
    dropped: tuple[CodeUnprovedError, ...]
    """Why the other parts are not among them. With changed rules, a proof may not need them."""


def invariant(constants: Constants) -> Invariant:
    """The parts of the invariant that are inductive. They are the same in both readings."""
    return remembered(("invariant", constants), partial(_invariant, constants))


def _any_transition(constants: Constants, sender: Role) -> Transition:
    """A round that has been evaluated already will do."""
    for each in _known.values():
        is_round = isinstance(each, AnyRound) and each.sender is sender
        if is_round and each.setting.constants is constants:
            return cast(Transition, each)
    return evaluated(f"{sender}-sends", partial(Transition, constants, sender))


def _invariant(constants: Constants) -> Invariant:
    loops, first = remembered(("contracts",), _contracts), opening(constants)
    sources: list[Opening | Transition] = [first, *(_any_transition(constants, r) for r in Role)]
    parts, dropped = tuple(PARTS), list[CodeUnprovedError]()
    while True:
        try:
            steps = [_step(each, parts) for each in sources]
            break
        except _PartsLostError as lost:
            parts = tuple(name for name in parts if name not in lost.names)
            dropped.append(lost.error)
        except CodeUnprovedError as error:
            error.earlier = tuple(dropped)
            raise
    trusted = [axiom(sentence, z3.BoolVal(True)) for sentence in TRUSTED[:-1]]
    always = z3.Bool("every_moment_has_the_invariant")
    theorem = axiom(TRUSTED[-1], always, because=[*trusted, *loops, *steps])
    return Invariant(theorem, parts, tuple(dropped))


def _contracts() -> list[Theorem]:
    return [
        prove_of_code(
            each.name,
            each.goal,
            given=(*each.given, *each.evaluator.facts),
            failures=each.evaluator.failures,
            length=each.length,
            effort=EFFORT,
        )
        for each in evaluated("contracts", lambda: list(contracts()))
    ]


class _PartsLostError(Exception):
    def __init__(self, names: list[str], error: CodeUnprovedError) -> None:
        self.names, self.error = names, error


def _step(source: Opening | Transition, parts: tuple[str, ...]) -> Theorem:
    step, transition = source.step, source if isinstance(source, Transition) else None
    before = [transition.invariant[name] for name in parts] if transition else []
    goals = {**step.required, **{name: step.kept[name] for name in parts}}
    name = f"{transition.sender}-sends-invariant" if transition else "opening-invariant"
    try:
        return prove_of_code(
            name,
            all_of(*goals.values()),
            given=(*step.given, *before),
            failures=step.failures,
            transition=transition,
        )
    except CodeUnprovedError as error:
        if error.model is None or error.cause:
            raise
        lost = _false_in(error.model, goals)
        where = "after a delivery" if transition else "at the opening"
        error.args = (f"the invariant '{lost[0]}' is not shown {where}",)
        if lost[0] in step.required:
            raise
        raise _PartsLostError(lost, error) from None


def _false_in(model: z3.ModelRef, terms: Mapping[str, Term]) -> list[str]:
    return [name for name, term in terms.items() if not value_in(model, term)]


def known_of(general: Transition) -> list[Term]:
    """All that is proved or given of a round, before any statement about it."""
    proved, step = invariant(general.setting.constants), general.step
    # The moment after the delivery is a moment of a run too.
    parts = [each[name] for name in proved.parts for each in (general.invariant, step.kept)]
    return [*general.given, *parts, negate(any_failure(step.failures))]


def in_any_round(name: str, general: Transition, goal: Term, given: Iterable[Term] = ()) -> Theorem:
    """In every round of every run with this sender, `given` implies `goal`; and nothing that has
    been evaluated on `general` fails. Raises `UnprovedError` otherwise."""
    if isinstance(general, AnyRound) and general.at_face_value:
        contract = _potential_has_face_value(general.setting.constants, general.reading)
        return _in_round(name, general, goal, given, contract)
    return _in_round(name, general, goal, given, ())


def _in_round(
    name: str, general: Transition, goal: Term, given: Iterable[Term], uses: Iterable[Theorem]
) -> Theorem:
    proved, known = invariant(general.setting.constants), known_of(general)
    try:
        safe = _nothing_fails(general, known)
        always = axiom(TRUSTED[-1], proved.theorem.formula, because=[proved.theorem, *safe, *uses])
        name = f"{general.sender}-sends-{name}"
        return prove_of_code(name, goal, given=(*known, *given), by=[always], transition=general)
    except CodeUnprovedError as error:
        error.earlier = proved.dropped
        raise


def _nothing_fails(general: Transition, known: list[Term]) -> list[Theorem]:
    """Each proof covers the code that has been evaluated since the one before."""
    proofs: dict[int, Theorem] = remembered(("nothing-fails", general), dict)
    failures = general.setting.evaluator.failures
    if unchecked := failures[max(proofs, default=len(general.step.failures)) :]:
        name = f"{general.sender}-sends-nothing-fails"
        proofs[len(failures)] = prove_of_code(
            name, True, given=known, failures=unchecked, transition=general
        )
    return list(proofs.values())
