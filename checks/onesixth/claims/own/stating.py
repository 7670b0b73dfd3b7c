"""Users' own claims, stated as a function of one protocol step or of one small layered code."""

import inspect
import re
from collections.abc import Callable, Iterable
from fractions import Fraction
from functools import partial
from numbers import Integral
from random import Random
from typing import Any, TypeVar

from attrs import evolve, frozen

from onesixth.cases import code_cases, small_codes, steps
from onesixth.cases.code_cases import CodeCase
from onesixth.cases.steps import Step
from onesixth.claims.own.properties import CaseKind, OwnProperty, in_words
from onesixth.claims.own.steps import STEPS, StepProperty
from onesixth.errors import InputError, quoted
from onesixth.evidence.claim import Claim, Finding, Request, Verdict
from onesixth.evidence.records import read_epsilon
from onesixth.evidence.witness import UnsteadyError
from onesixth.files.located import Located
from onesixth.files.numbers import checked_epsilon, checked_even
from onesixth.runtime.carrying import DeferredCall
from onesixth.runtime.neighbours import file_being_run

Case = TypeVar("Case")

DEEP_FACTOR = 10
MOST_SAMPLES = 10**7

_CODES: CaseKind[CodeCase] = CaseKind(
    read=code_cases.read_case,
    write=code_cases.case_document,
    smaller=code_cases.smaller_cases,
    figures=lambda case: {"lists": [sorted(listed) for listed in case.lists]},
    in_words=lambda case: f"The word is {list(case.word)}, at ε = {case.epsilon}",
)


@frozen(eq=False)
class _OwnCheck:
    """The `check` of a user's claim, which also tells what was stated."""

    check: Callable[[Request], Finding]
    own: OwnProperty[Any]
    stated: StepProperty | None = None

    def __call__(self, request: Request) -> Finding:
        return self.check(request)


def step_property(claim: Claim) -> StepProperty | None:
    """What a claim made by `step_claim` says of each step. Any other claim gives `None`."""
    return claim.check.stated if isinstance(claim.check, _OwnCheck) else None


def own_property(claim: Claim) -> OwnProperty[Any] | None:
    """The functions of a claim that either decorator made. Any other claim gives `None`."""
    return claim.check.own if isinstance(claim.check, _OwnCheck) else None


def step_claim(
    claim_id: str,
    *,
    given: Callable[[Step], bool] | None = None,
    n0: int = 2,
    rounds: int = 4,
    epsilon: Fraction | float | str = Fraction(1, 200),
    samples: int | None = None,
    prove: bool = False,
    uses: Iterable[str] = (),
) -> Callable[[Callable[[Step], bool]], Claim]:
    """Claim that the decorated function is true of each step of Protocol 3, under any variant.

    Args:
        claim_id: The name under which `check` and `hunt` know it, such as `my-claim`.
        given: The hypothesis. Steps of which it is false are left out.
        n0: The length of the noiseless protocol: 2 or 4, or 6 with `samples`.
        rounds: The length of a run, up to 400.
        epsilon: The ε of Protocol 3.
        samples: The number of random runs. Without it, every situation is visited.
        prove: Have Z3 decide the claim for every n0, ε, round and corruption. `n0` and `epsilon`
            then only say where to look first for a counterexample.
        uses: The ids of other claims of this file, each with `prove`. Once they are proved, this
            proof may assume them of the round before.
    """
    n0 = checked_even(_whole(n0, "n0", steps.MOST_N0), "n0")
    rounds = _whole(rounds, "rounds", steps.MOST_ROUNDS)
    margin = read_epsilon(Located(checked_epsilon(epsilon), "epsilon"))
    prove = Located(prove, "prove").boolean()
    if prove and samples is not None:
        raise InputError("prove=True covers every run; leave samples out")
    if samples is None and n0 > 4 and not prove:
        raise InputError(f"n0 = {n0} has too many protocols to enumerate; give samples")
    used, loaded = _ids(uses), file_being_run()
    options = {"n0": n0, "rounds": rounds, "epsilon": margin, "prove": prove, "uses": used}
    state = _stating(claim_id, given, STEPS, samples, step_claim, options)
    if used and not prove:
        raise InputError("only a proof uses other claims; give prove=True")

    def decorate(conclusion: Callable[[Step], bool]) -> Claim:
        own = state(conclusion)
        lemmas = partial(_lemmas, own, used, loaded.stated if loaded else [])
        stated = StepProperty(own, n0, rounds, margin, lemmas)

        def search(request: Request, runs: int | None) -> Finding:
            if not prove:
                return stated.search(request, runs)
            # The solver is slow to import.
            from onesixth.claims.own_proofs import decide

            require_ordered_lemmas(stated)
            return decide(stated, request)

        claim = _claim(stated.own, samples, search)
        expected = Verdict.PROVED if prove else claim.expected
        check = _OwnCheck(claim.check, own, stated)
        claim = evolve(claim, check=check, expected=expected, follows_variant=True)
        return _collected(claim, stated.own.file)

    return decorate


def _ids(uses: object) -> tuple[str, ...]:
    ids = tuple(uses) if isinstance(uses, Iterable) and not isinstance(uses, str) else None
    if ids is None or not all(isinstance(each, str) for each in ids):
        raise InputError(f'uses must be a list of ids, such as ["my-lemma"], not {quoted(uses)}')
    return ids


def _lemmas(
    own: OwnProperty[Step], ids: tuple[str, ...], stated: list[Claim]
) -> tuple[StepProperty, ...]:
    values = (*stated, *(value for names in own.namespaces for value in list(names.values())))
    proved = (c for c in values if isinstance(c, Claim) and c.expected is Verdict.PROVED)
    known = {c.id: found for c in proved if (found := step_property(c))}
    if missing := [each for each in ids if each not in known]:
        problem = f"uses {missing[0]}, which is no step claim of this file with prove=True"
        raise InputError(f"{own.file}, line {own.line}: {own.claim_id} {problem}")
    return tuple(known[each] for each in ids)


def require_ordered_lemmas(stated: StepProperty, users: tuple[str, ...] = ()) -> None:
    """Each claim that it uses exists, and none leads back to a claim that uses it."""
    own = stated.own
    if own.claim_id in users:
        circle = " uses ".join((*users[users.index(own.claim_id) :], own.claim_id))
        raise InputError(f"{own.file}, line {own.line}: {circle}; a claim cannot rest on itself")
    for lemma in stated.uses():
        require_ordered_lemmas(lemma, (*users, own.claim_id))


def code_claim(
    claim_id: str,
    *,
    given: Callable[[CodeCase], bool] | None = None,
    depth: int = 2,
    width: int = 2,
    samples: int | None = None,
) -> Callable[[Callable[[CodeCase], bool]], Claim]:
    """Claim that the decorated function is true of each small binary layered code, word and ε.

    Args:
        claim_id: The name under which `check` knows it, such as `my-claim`.
        given: The hypothesis. Cases of which it is false are left out.
        depth: The number of layers, up to 8.
        width: The most vertices in a layer, up to 4.
        samples: The number of random cases of that depth. Without it, every case up to that depth
            is tried.
    """
    depth = _whole(depth, "depth", small_codes.MOST_DEPTH)
    width = _whole(width, "width", small_codes.MOST_LAYER_EDGES // 2)
    if samples is None and depth > 2 and depth * width > 6:
        raise InputError(f"depth {depth} and width {width} are too many to enumerate; give samples")
    state = _stating(claim_id, given, _CODES, samples, code_claim, {"depth": depth, "width": width})

    def decorate(conclusion: Callable[[CodeCase], bool]) -> Claim:
        own = state(conclusion)

        def search(request: Request, count: int | None) -> Finding:
            if count is None:
                cases = code_cases.all_cases(depth, width)
                scope = (
                    f"every binary code of width ≤ {width} and depth ≤ {depth} and every word, up "
                    "to renaming; only some ε were tried, one for each way the lists can come out"
                )
            else:
                random = Random(request.seed)
                cases = code_cases.random_cases(random, count, depth, width, range(2, 33))
                scope = f"{count:,} random binary codes of width ≤ {width} and depth {depth}"
            return own.statement.search(cases, request, scope, verdict=_passing(count))

        return _collected(_claim(own, samples, search), own.file)

    return decorate


def _stating(
    claim_id: str,
    given: Callable[[Case], bool] | None,
    kind: CaseKind[Case],
    samples: int | None,
    decorator: object,
    options: dict[str, object],
) -> Callable[[Callable[[Case], bool]], OwnProperty[Case]]:
    """Check what both decorators take, and note the line of the user's that called one."""
    if not isinstance(claim_id, str) or not re.fullmatch(r"[A-Za-z][\w.-]{0,59}", claim_id):
        raise InputError('a claim needs an id of letters, digits and hyphens, such as "my-claim"')
    if given is not None and not callable(given):
        raise InputError(f"given must be a function, not {quoted(given)}")
    if samples is not None:
        samples = _whole(samples, "samples", MOST_SAMPLES)
    decorating = DeferredCall(
        decorator, (claim_id,), {"given": given, "samples": samples, **options}
    )
    caller, loaded = inspect.stack(context=0)[2], file_being_run()
    namespaces = loaded.namespaces if loaded else [caller.frame.f_globals]
    return lambda conclusion: OwnProperty(
        claim_id=claim_id,
        given=given,
        conclusion=conclusion,
        kind=kind,
        file=caller.filename,
        line=caller.lineno,
        namespaces=namespaces,
        statement_again=DeferredCall(decorating, (conclusion,)),
    )


def _claim(
    own: OwnProperty[Case], samples: int | None, search: Callable[[Request, int | None], Finding]
) -> Claim:
    def check(request: Request) -> Finding:
        try:
            return search(request, samples and int(samples) * (DEEP_FACTOR if request.deep else 1))
        except UnsteadyError:
            problem = "fails on a case once and not again; make it depend on its argument alone"
            raise InputError(f"{own.file}, line {own.line}: {own.claim_id} {problem}") from None

    summary = in_words(own.conclusion, own.claim_id)
    return Claim(
        id=own.claim_id,
        title=summary,
        hypothesis=in_words(own.given, f"`given`, at line {own.line}") if own.given else "any case",
        conclusion=summary,
        check=_OwnCheck(check, own),
        expected=_passing(samples),
        judge=own.statement.judge,
    )


def _collected(claim: Claim, file: str) -> Claim:
    """Note the claim with the file that states it, even if its function's name is used again."""
    if (loaded := file_being_run()) and str(loaded.sources.path) == file:
        loaded.stated.append(claim)
    return claim


def _passing(samples: int | None) -> Verdict:
    return Verdict.EXHAUSTED if samples is None else Verdict.SAMPLED


def _whole(value: object, name: str, most: int) -> int:
    if isinstance(value, bool) or not isinstance(value, Integral) or not 1 <= int(value) <= most:
        raise InputError(f"{name} must be a whole number from 1 to {most:,}, not {quoted(value)}")
    return int(value)
