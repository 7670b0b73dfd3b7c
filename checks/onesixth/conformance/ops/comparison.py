"""One op of the adapter protocol, compared between the spec and any other side."""

from collections.abc import Callable, Iterator
from itertools import islice

from attrs import define, field

from onesixth.conformance.adapters.requests import read_request
from onesixth.conformance.adapters.results import reply_difference
from onesixth.conformance.adapters.sides import AdapterError, BuiltInSide, Implementation
from onesixth.conformance.adapters.spec_side import OPS as SPEC_OPS
from onesixth.conformance.comparison import Comparison, ComparisonInput, Difference, Failure, Trial
from onesixth.conformance.ops.model import Op
from onesixth.conformance.ops.shrinking import smaller_requests
from onesixth.conformance.search import search
from onesixth.errors import InputError
from onesixth.evidence.shrinking import shrink
from onesixth.files.located import Located
from onesixth.files.writing import jsonable
from onesixth_spec.constants import Constants

EARLIER = "earlier"
"""A case's key for requests to send first, where the fault needs state that they leave behind."""

_MOST_SHRINKING_TRIES = 400


def op_comparison(op: Op, side_for: Callable[[Constants], Implementation]) -> Comparison:
    return Comparison(
        name=op.name,
        definition=op.definition,
        scope=op.scope,
        run=lambda trial: _OpComparison(op, side_for(trial.constants), trial).first_failure(),
        rerun=lambda case, constants: compare_case(case, constants, side_for(constants)),
        required=op.required,
        follows_variant=op.name == "step",
        effort=op.effort,
        ops=(op.name,),
        judge_recorded=lambda case, constants, reply: reply_difference(
            *spec_result(case, constants), reply
        ),
    )


def spec_result(case: Located, constants: Constants) -> tuple[str, object]:
    """The op of a stored case, and the spec's result."""
    case.field("op").choice(SPEC_OPS)
    fields = {name: part.value for name, part in case.entries().items() if name != EARLIER}
    op, arguments = read_request(
        Located(fields, case.source, case.path, case.source_text), constants
    )
    return op, jsonable(SPEC_OPS[op](**arguments))


def compare_case(case: Located, constants: Constants, side: Implementation) -> Difference | None:
    op, expected = spec_result(case, constants)
    request = {name: part.value for name, part in case.entries().items() if name != EARLIER}
    for earlier in case.field(EARLIER).items() if case.peek(EARLIER) else ():
        read_request(earlier, constants)
        side.ask({name: part.value for name, part in earlier.entries().items()})
    return reply_difference(op, expected, side.ask(request))


@define
class _OpComparison:
    op: Op
    side: Implementation
    trial: Trial
    sent: list[ComparisonInput] = field(factory=list)
    """Every request up to the first that failed."""
    latest: Failure | None = None

    def first_failure(self) -> Failure | None:
        try:
            failure = self._fixed_failure() or self._generated_failure()
            if failure is None or not self.trial.shrink:
                return failure
            if self._fails_afresh(failure.case):
                return self._fails_afresh(self._shrunk(failure.case)) or failure
            return self._with_earlier_requests() or failure
        except AdapterError:
            # An adapter that breaks during shrinking has disagreed all the same.
            if self.latest is None:
                raise
            return self.latest

    def _compare(self, request: ComparisonInput) -> Difference | None:
        name = self.op.name
        _, arguments = read_request(Located(request, "request"), self.trial.constants)
        expected = jsonable(SPEC_OPS[name](**arguments))
        if isinstance(self.side, BuiltInSide):
            reply = self.side.ask_parsed(name, arguments)
        else:
            reply = self.side.ask(request)
        if self.latest is None:
            self.trial.count(*self.op.labels(**arguments))
            self.sent.append(request)
        if difference := reply_difference(name, expected, reply):
            self.latest = Failure(request, difference)
        return difference

    def _fixed_failure(self) -> Failure | None:
        for request in self.op.fixed_requests(self.trial.constants):
            if difference := self._compare(request):
                return Failure(request, difference)
        return None

    def _generated_failure(self) -> Failure | None:
        op, constants = self.op, self.trial.constants
        return search(
            self.trial,
            lambda draw: op.request(op.sample(draw, constants)),
            self._compare,
            op.examples,
        )

    def _is_well_posed(self, request: ComparisonInput) -> bool:
        try:
            _, arguments = read_request(Located(request, "request"), self.trial.constants)
        except InputError:
            return False
        return self.op.well_posed(**arguments)

    def _shrunk(self, request: ComparisonInput) -> ComparisonInput:
        tries = iter(range(_MOST_SHRINKING_TRIES))

        def candidates(case: ComparisonInput) -> Iterator[ComparisonInput]:
            well_posed = filter(self._is_well_posed, islice(smaller_requests(case), 2000))
            return (each for _, each in zip(tries, well_posed, strict=False))

        smallest, _ = shrink(
            request, True, candidates, lambda each: bool(self._compare(each)) or None
        )
        return smallest

    def _fails_afresh(self, case: ComparisonInput) -> Failure | None:
        self.side.restart()
        difference = compare_case(Located(case, "request"), self.trial.constants, self.side)
        return None if difference is None else Failure(case, difference)

    def _with_earlier_requests(self) -> Failure | None:
        """The first failure, after as few of the requests before it as bisection finds."""
        *earlier, request = self.sent
        failure = self._fails_afresh({**request, EARLIER: earlier})
        while failure and len(earlier) > 1:
            halves = (earlier[len(earlier) // 2 :], earlier[: len(earlier) // 2])
            tried = (self._fails_afresh({**request, EARLIER: half}) for half in halves)
            if (shorter := next(filter(None, tried), None)) is None:
                break
            failure, earlier = shorter, shorter.case[EARLIER]
        return failure
