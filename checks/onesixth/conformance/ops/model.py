"""What the harness knows about one op: which requests to send, and what each one exercises."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from random import Random
from typing import TypeVar

from attrs import frozen

from onesixth.conformance.comparison import ComparisonInput
from onesixth.files.writing import jsonable
from onesixth_spec.constants import Constants

Item = TypeVar("Item")


@frozen
class Draw:
    """A source of choices: the seed's, or a fixed sequence. The choice 0 is the simplest."""

    below: Callable[[int], int]

    @classmethod
    def fixed(cls, seed: int) -> "Draw":
        # Of Random's methods, only `random` is promised to be the same in every release.
        fraction = Random(seed).random
        return cls(lambda count: int(fraction() * count))

    def integer(self, least: int, most: int) -> int:
        return least + self.below(most - least + 1)

    def choice(self, items: Sequence[Item]) -> Item:
        return items[self.below(len(items))]

    def one_in(self, count: int) -> bool:
        return self.below(count) == count - 1

    def text(self, alphabet: Sequence[str], length: int) -> str:
        return "".join(self.choice(alphabet) for _ in range(length))


@frozen(kw_only=True)
class Op:
    name: str
    definition: str
    scope: str
    boundary: Callable[[Constants], Iterable[ComparisonInput]]
    """Requests built to sit on the definition's edges, the smallest first."""
    sample: Callable[[Draw, Constants], ComparisonInput]
    labels: Callable[..., Iterable[str]]
    """What a request exercises. It takes the request's fields, as the spec reads them."""
    required: tuple[str, ...]
    """Labels that `fixed_requests` reaches."""
    well_posed: Callable[..., bool] = lambda **_fields: True
    """Whether a valid request could arise in a run and has one right answer."""
    scattered: int = 40
    """How many fixed samples follow the boundary requests."""
    examples: int = 60
    """How many samples are drawn from the seed at size 1."""
    effort: float = 0.5

    def request(self, fields: ComparisonInput) -> ComparisonInput:
        return {"op": self.name, **jsonable(fields)}

    def fixed_requests(self, constants: Constants) -> Iterator[ComparisonInput]:
        """The requests that every run sends, whatever its seed. They are also the vectors."""
        yield from map(self.request, self.boundary(constants))
        for seed in range(self.scattered):
            yield self.request(self.sample(Draw.fixed(seed), constants))


def nudged(value: Fraction, direction: int, bits: int = 60) -> Fraction:
    """A neighbour too close for a double to tell apart, with a denominator of about `bits` bits."""
    return value + Fraction(direction, value.denominator * max(2, 2**bits // value.denominator))


def present(labels: Mapping[str, object]) -> list[str]:
    """The labels whose conditions hold."""
    return [label for label, holds in labels.items() if holds]
