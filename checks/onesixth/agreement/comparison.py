"""Comparing the terms of a proof with CPython, on real rounds."""

import sys
from collections.abc import Iterable, Mapping, Sequence
from contextlib import redirect_stdout
from types import CodeType

from attrs import evolve, frozen

from onesixth.agreement.branches import CodeBranch
from onesixth.agreement.meanings import Meanings, Scene
from onesixth.agreement.programs import NoMeaningError
from onesixth.agreement.survey import RaisedError, RealRound, Subject, Survey, scene_of
from onesixth.agreement.uses import Topic, Use, claim_terms, uses_in
from onesixth.core.kernel import Theorem
from onesixth.core.model.any_round import AnyRound
from onesixth.core.model.opening import Opening
from onesixth.core.model.transition import Transition
from onesixth.core.solver import ProofFailure, UnprovedError
from onesixth.core.symbolic.values import Value, field_names
from onesixth.core.variants.applying import applied
from onesixth.hunting.rule_faults import describe_error, describe_fault, describe_round
from onesixth.hunting.runs import TrialRound
from onesixth.proofs.variant_proofs import VariantProofs, proofs_for
from onesixth_spec.constants import Constants

_MOST_SAMPLES, _MOST_PLACES = 4, 4


@frozen(eq=False, kw_only=True)
class Veto(ProofFailure):
    """A proof went through, but CPython does not bear its formulas out."""

    trial: TrialRound | None = None
    """The round on which they differ. `None` if they could not be compared."""
    rules_raise: bool = False


@frozen
class Agreement:
    rounds: int
    branches: int
    unreached: tuple[str, ...]
    """The place of each branch that no run reached."""

    @property
    def note(self) -> str:
        note = (
            f"the proof's formulas agree with CPython on {self.rounds:,} real rounds, which take "
            f"{self.branches - len(self.unreached)} of the {self.branches} branches of your code"
        )
        missed = "; ".join(dict.fromkeys(self.unreached))
        return f"{note}; no run reached a branch at {missed}" if missed else note


def vetted(*theorems: Theorem, seed: int) -> Agreement | None:
    """`None` if they are about no code of a user's. Raises `UnprovedError` with a `Veto`."""
    return compared(uses_in(theorems), seed)


def compared(uses: Sequence[Use], seed: int) -> Agreement | None:
    rounds = [use.source for use in uses if isinstance(use.source, Transition)]
    whole = [use.source for use in uses if use.is_whole and isinstance(use.source, Transition)]
    claims: Value = tuple(dict.fromkeys(claim for source in whole for claim in source.step_terms))
    if not rounds or (type(constants := rounds[0].setting.constants) is Constants and not claims):
        return None
    subject = Subject(
        constants,
        parts=tuple(rounds[0].parts.items()),
        readings=tuple(dict.fromkeys(r.reading for r in whole if isinstance(r, AnyRound))),
        reads_potential=any(use.figures for use in uses),
        claims=claims,
        functions=frozenset(code for source in whole for code in _users_functions(source)),
    )
    proofs = proofs_for(constants)
    try:
        # What the user's code prints must stay out of a command's JSON.
        with applied(constants), redirect_stdout(sys.stderr):
            survey = proofs.recall(_survey, subject, seed)
            for use in uses:
                proofs.recall(_compare, use, survey)
    except NoMeaningError as error:
        reason = f"the proof's formulas cannot be compared with CPython, as {error}"
        raise UnprovedError(Veto(reason)) from None
    watch = survey.watch
    return Agreement(len(survey.rounds), len(watch.branches), tuple(map(str, watch.unreached)))


def _users_functions(source: Transition) -> list[CodeType]:
    evaluator = source.setting.evaluator
    codes = (function.__code__ for function in evaluator._closures)
    return [code for code in codes if code.co_filename in evaluator.users_files]


def _survey(_proofs: VariantProofs, subject: Subject, seed: int) -> Survey:
    try:
        return Survey(subject, seed)
    except RaisedError as raised:
        fault, trial = raised.fault, TrialRound(raised.fault.run, raised.fault.word)
        reason = describe_fault(fault)
        if raised.in_claim:
            where = describe_round(fault.run, fault.word)
            reason = f"the claim raises in a real run: {describe_error(fault.error)}. It is {where}"
        raise UnprovedError(Veto(reason, trial=trial, rules_raise=not raised.in_claim)) from None


def _compare(_proofs: VariantProofs, use: Use, survey: Survey) -> None:
    _require_agreement(use.source, use.terms, survey)
    if previous := getattr(use.source, "previous", None):
        _require_agreement(previous, claim_terms(previous), survey)


def _require_agreement(
    source: Transition | Opening, terms: Mapping[Topic, Value], survey: Survey
) -> None:
    meanings = Meanings(source)
    places = {topic: meanings.program.place(term) for topic, term in terms.items()}

    def difference(real: RealRound, scene: Scene) -> str:
        try:
            results = meanings.program.run(scene)
        except Exception as error:
            return f"a term, which has no value there ({describe_error(error)})"
        for topic, place in places.items():
            if topic in real.values and results[place] != real.values[topic]:
                return f"{topic[0]} ({_first_difference(results[place], real.values[topic])})"
        return ""

    agreeing: set[CodeBranch] = set()
    for real in survey.rounds:
        if scene := _scene_for(source, real):
            # The proof covers the round if some choice of the arbitrary candidates gives it.
            choices = range(1, 2 ** min(meanings.samples, _MOST_SAMPLES))
            others = (difference(real, evolve(scene, picks=picks)) for picks in choices)
            if (topic := difference(real, scene)) and all(others):
                place = _places(real.branches - agreeing or real.branches or survey.watch.branches)
                where = describe_round(real.trial.run, real.trial.word)
                reason = f"{place}: the proof and CPython differ on {topic}. It is {where}"
                raise UnprovedError(Veto(reason, trial=real.trial))
            agreeing |= real.branches


def _scene_for(source: Transition | Opening, real: RealRound) -> Scene | None:
    """`None` if the source does not stand for this round."""
    run = real.trial.run
    if isinstance(source, Opening):
        return None if run.earlier else real.scene
    if run.moment.sender is not source.sender:
        return None
    if source.previous and run.earlier:
        return evolve(scene_of(TrialRound(run.earlier, run.word)), later=real.scene)
    return None if source.previous else real.scene


def _first_difference(read: Value, real: Value, name: str = "it") -> str:
    """The smallest part in which two values that are not equal differ."""
    parts: list[tuple[str, Value, Value]] = []
    kind: Value = type(real)
    if (names := field_names(kind)) and isinstance(read, kind):
        parts = [(each, getattr(read, each), getattr(real, each)) for each in names]
    elif isinstance(read, dict) and isinstance(real, dict):
        parts = [(f"{name} {key}".removeprefix("it "), read.get(key), real[key]) for key in real]
    elif isinstance(read, tuple) and isinstance(real, tuple):
        if len(read) != len(real):
            return f"their number is {len(read)} in the proof, and {len(real)} in CPython"
        parts = [(name, *pair) for pair in zip(read, real, strict=True)]
    for part, first, second in parts:
        if first != second:
            return _first_difference(first, second, part)
    return f"{name} is {str(read)[-60:]} in the proof, and {str(real)[-60:]} in CPython"


def _places(branches: Iterable[CodeBranch]) -> str:
    """The lines that these branches lead to."""
    lines = sorted({(each.code.co_filename, each.next_line or each.line) for each in branches})
    return " or ".join(f"{file}, line {line}" for file, line in lines[:_MOST_PLACES])
