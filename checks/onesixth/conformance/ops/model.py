"""What the harness knows about one op: which requests to send, and what each one exercises."""

from collections.abc import Callable, Iterable, Iterator

from attrs import frozen

from onesixth.cases.draws import Draw
from onesixth.conformance.comparison import ComparisonInput
from onesixth.files.writing import jsonable
from onesixth_spec.constants import Constants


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
