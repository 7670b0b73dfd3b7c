"""Trying the comparisons on one mutant. This runs in a worker, which forks for each attempt.

The worker itself runs no comparison, so a fork inherits no cache filled by unmutated code.
"""

import gc
import os
import sys
import time
import warnings
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import cache, partial
from importlib import import_module
from types import CodeType, FunctionType
from typing import TypeVar

from onesixth.conformance.comparison import Trial
from onesixth.conformance.ops import OPS
from onesixth.conformance.searching import search
from onesixth.errors import HarnessError, InputError
from onesixth.mutation.checking import Check, check_named
from onesixth.mutation.mutants import Mutant, Source
from onesixth.mutation.report import Fate
from onesixth.mutation.targets import MutationTarget
from onesixth.runtime.forking import in_fork, limit_cpu_time
from onesixth.runtime.workers import NoAnswerError, TimedOutError, run_all, usable_cores
from onesixth_spec.symbols import BITS

Result = TypeVar("Result")

_SLOWDOWN_ALLOWED = 2
_SPARE_SECONDS = 0.5

_source = cache(Source)


def outcomes(
    tasks: Sequence[Callable[[], Result]],
    jobs: int | None,
    progress: Callable[[int, int], None] | None,
) -> list[Result]:
    """Runs the tasks in workers, which can fork, and gives their results in the tasks' order."""
    if not hasattr(os, "fork"):
        raise InputError("mutate needs a system that can fork, such as Linux or macOS")
    results: dict[int, Result] = {}
    for index, outcome, _ in run_all(tasks, jobs or usable_cores()):
        if isinstance(outcome, NoAnswerError):
            raise outcome
        results[index] = outcome
        if progress:
            progress(len(results), len(tasks))
    return [results[index] for index in range(len(tasks))]


def _unmutated(check: Check) -> tuple[bool, float, list[str]]:
    started = time.process_time()
    return check(), time.process_time() - started, list(sys.modules)


@cache
def _prepared(name: str, side: str) -> tuple[Check, float]:
    """A comparison, and the CPU time that a mutant gets in it."""
    check, passed = check_named(name, side), False
    with suppress(NoAnswerError):
        passed, seconds, modules = in_fork(partial(_unmutated, check))
    # Otherwise every mutant would seem killed.
    if not passed:
        raise HarnessError(f"the comparison {name} fails with no mutant; run `onesixth diff`")
    # What the comparison loads on demand is loaded once here, and not in each fork.
    for module in modules:
        with suppress(ImportError):
            import_module(module)
    # Hypothesis reads the source of every loaded module once, at some draw of its first search.
    search(Trial(), lambda draw: draw.text(BITS, 50), lambda *_: None, examples=20)
    functions_in.cache_clear()
    return check, _SLOWDOWN_ALLOWED * seconds + _SPARE_SECONDS


@cache
def functions_in(path: str) -> list[FunctionType]:
    """Found on the heap, since the implementation makes copies of some."""
    functions = (each for each in gc.get_objects() if type(each) is FunctionType)
    return [each for each in functions if each.__code__.co_filename == path]


def _survives(functions: list[FunctionType], code: CodeType, check: Check, seconds: float) -> bool:
    for function in functions:
        if function.__code__.co_qualname == code.co_qualname:
            function.__code__ = code
    # Collecting the worker's many objects would copy every page of them.
    gc.freeze()
    limit_cpu_time(seconds)
    return check()


def fate_of(target: MutationTarget, mutant: Mutant) -> tuple[Fate, str | None]:
    """What becomes of a mutant, and in which comparison."""
    # Compiling each mutant would take far longer than running it as plain Python.
    os.environ["NUMBA_DISABLE_JIT"] = "1"
    warnings.simplefilter("ignore")
    source = _source(target)
    code = source.code(mutant)
    for name in target.checks:
        check, seconds = _prepared(name, target.side if name in OPS else "both")
        try:
            if not in_fork(partial(_survives, functions_in(source.path), code, check, seconds)):
                return Fate.KILLED, name
        except TimedOutError:
            return Fate.TIMED_OUT, name
        except NoAnswerError:
            return Fate.CRASHED, name
    return Fate.SURVIVED, None
