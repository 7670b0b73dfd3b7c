"""Cases drawn from the seed, and the shrinking of one on which two sides differ."""

from collections.abc import Callable, Iterator
from itertools import islice
from random import Random

from attrs import frozen

from onesixth.conformance.comparison import ComparisonInput, Difference, Failure, Trial
from onesixth.conformance.ops.model import Draw
from onesixth.evidence.shrinking import cuts, shrink

_MOST_SHRINKING_TRIES = 400


def draws(trial: Trial, examples: int, family: str = "") -> Iterator[Draw]:
    """A source of choices for each of `examples` cases at size 1. The first is the simplest."""
    random = Random(f"{trial.seed}:{family}")

    def below(count: int) -> int:
        # Faults gather at the ends of a range and among small numbers.
        if count > 16 and random.random() < 0.3:
            small = random.getrandbits(random.randrange(count.bit_length())) % count
            return random.choice((0, count - 1, small, small))
        return random.randrange(count)

    yield Draw(lambda _count: 0)
    for _ in range(examples * trial.size - 1):
        yield Draw(below)


@frozen
class _Drawn:
    """A case, with the choices that build it. Fewer and lower choices build a simpler case."""

    case: ComparisonInput
    choices: list[int]


def _drawn(build: Callable[[Draw], ComparisonInput], draw: Draw) -> _Drawn:
    choices: list[int] = []

    def recording(count: int) -> int:
        choices.append(draw.below(count))
        return choices[-1]

    return _Drawn(build(Draw(recording)), choices)


def _replaying(choices: list[int]) -> Draw:
    left = iter(choices)
    return Draw(lambda count: min(next(left, 0), count - 1))


def _lower_choices(choices: list[int]) -> Iterator[list[int]]:
    yield from (choices[: cut.start] + choices[cut.stop :] for cut in cuts(len(choices)))
    for index, choice in enumerate(choices):
        for lower in sorted({0, choice // 2, choice - 1} if choice else ()):
            yield [*choices[:index], lower, *choices[index + 1 :]]


def search(
    trial: Trial,
    build: Callable[[Draw], ComparisonInput],
    compare: Callable[[ComparisonInput], Difference | None],
    examples: int,
    family: str = "",
) -> Failure | None:
    """The first failure among the cases that `build` makes of `draws`, shrunk."""
    tries = iter(range(_MOST_SHRINKING_TRIES * trial.shrink))

    def simpler(drawn: _Drawn) -> Iterator[_Drawn]:
        for choices, _ in zip(islice(_lower_choices(drawn.choices), 200), tries, strict=False):
            other = _drawn(build, _replaying(choices))
            if (len(other.choices), other.choices) < (len(drawn.choices), drawn.choices):
                yield other

    for draw in draws(trial, examples, family):
        drawn = _drawn(build, draw)
        if difference := compare(drawn.case):
            drawn, difference = shrink(drawn, difference, simpler, lambda each: compare(each.case))
            return Failure(drawn.case, difference)
    return None
