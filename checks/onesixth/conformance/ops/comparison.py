"""One op of the adapter protocol, compared between the spec and any other side."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import islice

from onesixth.conformance.adapters.requests import read_request
from onesixth.conformance.adapters.results import reply_difference
from onesixth.conformance.adapters.sides import AdapterError, BuiltInSide, Implementation
from onesixth.conformance.adapters.spec_side import OPS as SPEC_OPS
from onesixth.conformance.cases import first_failure
from onesixth.conformance.comparison import (
    Comparison,
    ComparisonInput,
    Difference,
    Failure,
    Trial,
    as_node,
)
from onesixth.conformance.ops.model import Op
from onesixth.evidence.shrinking import cuts, shrink
from onesixth.files.located import Located
from onesixth.files.writing import jsonable
from onesixth_spec.constants import Constants

EARLIER = "earlier"
"""A case's key for requests to send first, where the fault needs state that they leave behind."""

_MOST_CUTS = 6
"""How many ways to leave out earlier requests are tried at a time. Each costs a restart."""


def op_comparison(op: Op, side_for: Callable[[Constants], Implementation]) -> Comparison:
    return Comparison(
        name=op.name,
        definition=op.definition,
        scope=op.scope,
        run=lambda trial: _first_failure(op, side_for(trial.constants), trial),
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


def _first_failure(op: Op, side: Implementation, trial: Trial) -> Failure | None:
    constants, passed, failures = trial.constants, list[ComparisonInput](), list[Failure]()

    def compare(node: Located, trial: Trial) -> Difference | None:
        _, arguments = read_request(node, constants)
        if failures and not op.well_posed(**arguments):
            return None
        request = {name: part.value for name, part in node.entries().items()}
        expected = jsonable(SPEC_OPS[op.name](**arguments))
        reply = (
            side.ask_parsed(op.name, arguments)
            if isinstance(side, BuiltInSide)
            else side.ask(request)
        )
        if not failures:
            trial.count(*op.labels(**arguments))
        if difference := reply_difference(op.name, expected, reply):
            failures.append(Failure(request, difference))
        elif not failures:
            passed.append(request)
        return difference

    def fails_afresh(case: ComparisonInput) -> Failure | None:
        side.restart()
        difference = compare_case(as_node(case), constants, side)
        return Failure(case, difference) if difference else None

    generated = (lambda draw: op.request(op.sample(draw, constants))), op.examples
    smallest = first_failure(trial, compare, op.fixed_requests(constants), generated)
    if smallest is None or not trial.shrink:
        return smallest
    first = failures[0]
    # An adapter that breaks on the way has disagreed all the same.
    with suppress(AdapterError):
        if alone := fails_afresh(smallest.case) or fails_afresh(first.case):
            return alone
        if after_all := fails_afresh({**first.case, EARLIER: passed}):
            return shrink(after_all.case, after_all, _fewer_earlier, fails_afresh)[1]
    return first


def _fewer_earlier(case: ComparisonInput) -> Iterator[ComparisonInput]:
    earlier = case[EARLIER]
    for cut in islice(cuts(len(earlier)), _MOST_CUTS):
        yield {**case, EARLIER: earlier[: cut.start] + earlier[cut.stop :]}
