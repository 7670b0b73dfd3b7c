"""What the tests of the spec at large sizes share: sizes of every magnitude, and one verdict."""

from collections.abc import Callable, Iterator, Mapping
from random import Random
from typing import TypeAlias, TypeVar

from onesixth.evidence.claim import Judgement, Request
from onesixth_spec.readings import Reading

Case = TypeVar("Case")
Promises: TypeAlias = Callable[[Case], Mapping[str, bool]]
"""For one case, each thing that the spec promises, and whether it is so."""


def spread(random: Random, least: int, most: int, factor: int = 2) -> Iterator[int]:
    """A drawn size from each range that is `factor` times as far out as the last, then `most`."""
    while least < most:
        following = min(max(1, least) * factor, most)
        yield random.randrange(least, following)
        least = following
    yield most


def drawn_cases(draw: Callable[[Random], Iterator[Case]], request: Request) -> Iterator[Case]:
    """One set of cases from the request's seed, or ten for a deep check."""
    random = Random(request.seed)
    for _ in range(10 if request.deep else 1):
        yield from draw(random)


def judging(promises: Promises[Case]) -> Callable[[Case, Reading], Judgement]:
    """A case is a violation if a promise is broken on it, or if the spec raises an exception."""

    def judge(case: Case, _reading: Reading) -> Judgement:
        try:
            broken = [promise for promise, is_kept in promises(case).items() if not is_kept]
        except (ArithmeticError, LookupError, RecursionError, TypeError, ValueError) as error:
            text = f"The spec raises {type(error).__name__}: {str(error)[:200]}."
            return Judgement(True, {"broken": ["the spec raises no exception"]}, text)
        text = f"It is false that {broken[0]}." if broken else "The spec keeps its promises."
        return Judgement(bool(broken), {"broken": broken}, text)

    return judge
