"""Users' own claims, stated as a function of one protocol step or of one small layered code."""

import inspect
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from fractions import Fraction
from random import Random
from typing import Generic, TypeVar

from attrs import frozen

from onesixth.cases import code_cases, small_codes, step_search, steps
from onesixth.cases.code_cases import CodeCase
from onesixth.cases.steps import Step
from onesixth.errors import HarnessError, InputError, quoted
from onesixth.evidence.claim import Claim, Finding, Judgement, Request, Verdict
from onesixth.evidence.statement import Statement
from onesixth.files.located import Located
from onesixth.files.numbers import checked_epsilon, checked_even
from onesixth.runtime.user_code import blaming
from onesixth_spec.readings import Reading

Case = TypeVar("Case")

DEEP_FACTOR = 10
MOST_SAMPLES = 10**7

_collector: ContextVar[tuple[str, list[Claim]] | None] = ContextVar("collector", default=None)


@contextmanager
def collecting(file: str) -> Iterator[list[Claim]]:
    """The claims stated in `file` meanwhile, even by functions that share a name."""
    stated: list[Claim] = []
    token = _collector.set((file, stated))
    try:
        yield stated
    finally:
        _collector.reset(token)


def step_claim(
    claim_id: str,
    *,
    given: Callable[[Step], bool] | None = None,
    n0: int = 2,
    rounds: int = 4,
    epsilon: Fraction | float | str = Fraction(1, 200),
    samples: int | None = None,
) -> Callable[[Callable[[Step], bool]], Claim]:
    """Claim that a function is true of each step of Protocol 3 of which `given` is true.

    The steps are those out of every situation up to `rounds`, or else those of `samples` random
    runs of that length. The claim follows a variant's constants.
    """
    checked_even(_whole(n0, "n0", steps.MOST_N0), "n0")
    _whole(rounds, "rounds", steps.MOST_ROUNDS)
    margin = code_cases.read_epsilon(Located(checked_epsilon(epsilon), "epsilon"))
    if samples is None and n0 > 4:
        raise InputError(f"n0 = {n0} has too many protocols to enumerate; give samples")

    def search(statement: Statement[Step], request: Request, runs: int | None) -> Finding:
        if runs is None:
            cases = step_search.all_steps(n0, rounds, margin, request.constants)
            scope = step_search.all_steps_scope(n0, rounds, margin)
        else:
            random = Random(request.seed)
            cases = step_search.random_steps(random, runs, n0, rounds, margin, request.constants)
            scope = f"{runs:,} random runs of {rounds} rounds at n0 = {n0}, ε = {margin}"
        return statement.search(
            cases, request, scope, verdict=_passing(runs), assumptions=step_search.ASSUMPTIONS
        )

    def describe(step: Step, holds: bool) -> Judgement:
        old, new, sent = step.old_guess, step.new_guess, step.before.message
        figures = {
            "round": step.before.round,
            "receiver": step.receiver.value,
            "sent": sent.delta,
            "corruption": step.corruption,
            "case": step.reaction.case.value,
            "instruction": step.reaction.instruction,
            "update": step.update,
            "old_guess": {"transcript": old.transcript, "weight": old.weight},
            "new_guess": {"transcript": new.transcript, "weight": new.weight},
        }
        text = (
            f"In round {step.before.round}, {step.receiver.title()} enters Case {figures['case']} "
            f"at α = {step.corruption}, and goes from {old.transcript!r} with weight {old.weight} "
            f"to {new.transcript!r} with weight {new.weight}. The property is {holds} there."
        )
        return Judgement(not holds, figures, text)

    def statement(evaluate: Callable[[Step, Reading], Judgement | None]) -> Statement[Step]:
        return Statement(
            claim_id, steps.read_step, steps.step_document, evaluate, smaller=steps.smaller_steps
        )

    return _decorator(claim_id, given, samples, _Domain(statement, search, describe, True))


def code_claim(
    claim_id: str,
    *,
    given: Callable[[CodeCase], bool] | None = None,
    depth: int = 2,
    width: int = 2,
    samples: int | None = None,
) -> Callable[[Callable[[CodeCase], bool]], Claim]:
    """Claim that a function is true of each layered code, word and ε of which `given` is true.

    The graphs are binary, with at most `width` vertices a layer. The cases are all those up to
    `depth`, or else `samples` random ones of that depth.
    """
    _whole(depth, "depth", small_codes.MOST_DEPTH)
    _whole(width, "width", small_codes.MOST_LAYER_EDGES // 2)
    if samples is None and depth > 2 and depth * width > 6:
        raise InputError(f"depth {depth} and width {width} are too many to enumerate; give samples")

    def search(statement: Statement[CodeCase], request: Request, count: int | None) -> Finding:
        if count is None:
            cases = code_cases.all_cases(depth, width)
            scope = f"every binary code of width ≤ {width} and depth ≤ {depth}, word and class of ε"
        else:
            cases = code_cases.random_cases(Random(request.seed), count, depth, width, range(2, 33))
            scope = f"{count:,} random binary codes of width ≤ {width} and depth {depth}"
        return statement.search(cases, request, scope, verdict=_passing(count))

    def describe(case: CodeCase, holds: bool) -> Judgement:
        text = f"The property is {holds} of the word {list(case.word)} at ε = {case.epsilon}."
        return Judgement(not holds, {"lists": [sorted(listed) for listed in case.lists]}, text)

    def statement(evaluate: Callable[[CodeCase, Reading], Judgement | None]) -> Statement[CodeCase]:
        read, write = code_cases.read_case, code_cases.case_document
        return Statement(claim_id, read, write, evaluate, smaller=code_cases.smaller_cases)

    return _decorator(claim_id, given, samples, _Domain(statement, search, describe, False))


@frozen
class _Domain(Generic[Case]):
    """What a claim needs to know of its kind of case."""

    statement: Callable[[Callable[[Case, Reading], Judgement | None]], Statement[Case]]
    search: Callable[[Statement[Case], Request, int | None], Finding]
    describe: Callable[[Case, bool], Judgement]
    follows_variant: bool


def _decorator(
    claim_id: str, given: Callable[[Case], bool] | None, samples: int | None, domain: _Domain[Case]
) -> Callable[[Callable[[Case], bool]], Claim]:
    if not isinstance(claim_id, str) or not re.fullmatch(r"[A-Za-z][\w.-]{0,59}", claim_id):
        raise InputError('a claim needs an id of letters, digits and hyphens, such as "my-claim"')
    if given is not None and not callable(given):
        raise InputError(f"given must be a function, not {quoted(given)}")
    if samples is not None:
        _whole(samples, "samples", MOST_SAMPLES)
    caller = inspect.stack(context=0)[2]
    file, line = caller.filename, caller.lineno

    def ask(function: Callable[[Case], bool], name: str, case: Case) -> bool:
        with blaming(file, f"the {name} of {claim_id}: ", line):
            answer: object = function(case)
            if not isinstance(answer, bool):
                raise InputError(f"returned {quoted(answer)}; it must return True or False")
        return answer

    def decorate(conclusion: Callable[[Case], bool]) -> Claim:
        def evaluate(case: Case, _reading: Reading) -> Judgement | None:
            if given is not None and not ask(given, "hypothesis", case):
                return None
            return domain.describe(case, ask(conclusion, "property", case))

        def check(request: Request) -> Finding:
            count = samples and samples * (DEEP_FACTOR if request.deep else 1)
            try:
                return domain.search(statement, request, count)
            except HarnessError:
                problem = "fails on a case once and not again; make it depend on its argument alone"
                raise InputError(f"{file}, line {line}: {claim_id} {problem}") from None

        statement, summary = domain.statement(evaluate), _in_words(conclusion, claim_id)
        claim = Claim(
            id=claim_id,
            title=summary,
            hypothesis=_in_words(given, f"`given`, at line {line}") if given else "any case",
            conclusion=summary,
            check=check,
            expected=_passing(samples),
            follows_variant=domain.follows_variant,
            judge=statement.judge,
        )
        if (collector := _collector.get()) and collector[0] == file:
            collector[1].append(claim)
        return claim

    return decorate


def _in_words(function: object, otherwise: str) -> str:
    """The first line of a function's docstring, or else its name."""
    name = getattr(function, "__name__", "")
    if not name.isidentifier():
        return otherwise
    return (inspect.getdoc(function) or name.replace("_", " ")).splitlines()[0]


def _passing(samples: int | None) -> Verdict:
    return Verdict.EXHAUSTED if samples is None else Verdict.SAMPLED


def _whole(value: object, name: str, most: int) -> int:
    if isinstance(value, bool) or not isinstance(value, int) or not 1 <= value <= most:
        raise InputError(f"{name} must be a whole number from 1 to {most:,}, not {quoted(value)}")
    return value
