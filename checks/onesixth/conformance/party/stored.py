"""Runs as a witness stores them: the very requests, which a user can send to an adapter again."""

from collections.abc import Iterator
from itertools import groupby

from onesixth.conformance.adapters.requests import PARTY_OPS, Near, read_request
from onesixth.conformance.adapters.results import reply_difference
from onesixth.conformance.adapters.sides import Implementation, Reply, built_in_side
from onesixth.conformance.adapters.spec_side import SpecParty
from onesixth.conformance.comparison import Difference
from onesixth.conformance.ops.receiver import Listener
from onesixth.conformance.party.scripts import SolvedRequest, listener_of, named_codeword
from onesixth.evidence.story import Table
from onesixth.files.located import Located
from onesixth_spec.constants import Constants
from onesixth_spec.symbols import Message
from onesixth_spec.transcript_graph import evaluate

REQUESTS = "requests"

_COLUMNS = ("message", "receives", "coin", "case", "transcript", "weight", "sends")
_MOST_ROWS_IN_FULL = 40


def stored_requests(case: Located) -> list[Located]:
    requests = case.fields([REQUESTS])[REQUESTS].items()
    ops = [request.field("op").choice(PARTY_OPS) for request in requests]
    if ops[:1] != ["party_start"]:
        case.field(REQUESTS).fail("must begin with party_start")
    return requests


def stored_exchanges(case: Located, constants: Constants) -> list[SolvedRequest]:
    spec = built_in_side("spec", constants)
    return [
        SolvedRequest(
            {name: part.value for name, part in each.entries().items()}, spec.answer(each)
        )
        for each in stored_requests(case)
    ]


def compare_stored(case: Located, constants: Constants, side: Implementation) -> Difference | None:
    differences = (
        reply_difference(each.request["op"], each.result, side.ask(each.request))
        for each in stored_exchanges(case, constants)
    )
    return next(filter(None, differences), None)


def judge_last_reply(case: Located, constants: Constants, reply: Reply) -> Difference | None:
    last = stored_exchanges(case, constants)[-1]
    return reply_difference(last.request["op"], last.result, reply)


def _word(listener: Listener, near: Near) -> str:
    def told(message: Message, distance: object) -> str:
        labels = named_codeword(listener, message, near[0][1]).labels
        if labels is None:
            what = f"{message.delta} under the awaited token"
        elif message.is_question and isinstance(labels[1], str):
            half = "" if isinstance(labels[0], str) else ", first label wrong"
            what = f'a question about "{evaluate(labels[1], listener.party.n0)}"{half}'
        else:
            what = f"{message.delta} under the token {list(message.token)}"
        return f"{what}, at distance {distance}" if distance else what

    return "; ".join(told(*each) for each in near) or "nothing readable"


def _state(spec: SpecParty) -> tuple[str, str, str]:
    guess, sent = spec.state.guess, spec.sent
    sends = f"{sent.delta} {list(sent.token)}" if sent else ""
    return f'"{guess.transcript}"', str(guess.weight), sends


def _rows(case: Located, constants: Constants) -> Iterator[tuple[str, ...]]:
    requests = [read_request(request, constants) for request in stored_requests(case)]
    spec, number = SpecParty(**requests[0][1]), 0
    for index, (op, fields) in enumerate(requests):
        if op == "party_start":
            spec, number = SpecParty(**fields), 0
            party, code = spec.party, spec.code
            setting = f"n0 = {party.n0}, ε = {spec.epsilon}, seed {code.seed}, size {code.size}"
            yield "start", f"{party.role.title()}, {setting}", "", "", *_state(spec)
        elif op == "party_receive":
            word, reactions = (
                _word(listener_of(spec), fields["near"]),
                spec.reactions(fields["near"]),
            )
            reaction, number = spec.take(reactions, fields["coin"]), number + 1
            coin = f"{fields['coin']} (p = {reactions[0][0]})"
            is_tossed = len(reactions) > 1 or fields["coin"]
            yield str(number), word, coin if is_tossed else "", str(reaction.case), *_state(spec)
        elif index == len(requests) - 1 or len(requests) <= 8:
            yield "output", f"with rounds = {fields['rounds']}", "", "", *_state(spec)[:2], ""


def tell(case: Located, constants: Constants) -> Table:
    """What the spec's party does with each message. A long stretch of like ones is one row."""
    rows = list(_rows(case, constants))
    if len(rows) > _MOST_ROWS_IN_FULL:
        stretches = [list(like) for _, like in groupby(rows, lambda row: row[1:5])]
        rows = []
        for like in stretches:
            if len(like) > 5 and like[0][0].isdigit():
                skipped = f"{like[1][0]}-{like[-3][0]}", "the same", *[""] * (len(_COLUMNS) - 2)
                like[1:-2] = [skipped]
            rows += like
    return Table("The spec's party; the fault shows at the last row", _COLUMNS, tuple(rows))
