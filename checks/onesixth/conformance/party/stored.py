"""Runs as a witness stores them: the very requests, which a user can send to an adapter again."""

from collections.abc import Iterable, Iterator
from itertools import groupby

from attrs import define, field

from onesixth.cases.arrivals import AWAITED, receive
from onesixth.cases.listeners import Listener, Near
from onesixth.conformance.adapters.requests import PARTY_OPS, read_request
from onesixth.conformance.adapters.results import reply_difference
from onesixth.conformance.adapters.sides import AdapterError, Implementation, Reply, built_in_side
from onesixth.conformance.adapters.spec_side import setup_for
from onesixth.conformance.comparison import ComparisonInput, Difference, Failure, Trial
from onesixth.conformance.party.exchanges import SolvedRequest, named_codeword
from onesixth.evidence.story import Table
from onesixth.files.located import Located
from onesixth_spec.constants import Constants
from onesixth_spec.noiseless import Role
from onesixth_spec.protocol import opening
from onesixth_spec.symbols import Message
from onesixth_spec.transcript_graph import evaluate

REQUESTS = "requests"

_COLUMNS = ("message", "receives", "coin", "case", "transcript", "weight", "sends")
_MOST_ROWS_IN_FULL = 40


@define
class Dialogue:
    """The requests that a side's party has been sent."""

    side: Implementation
    trial: Trial
    sent: list[ComparisonInput] = field(factory=list)

    def first_failure(self, solved: Iterable[SolvedRequest]) -> Failure | None:
        """Send requests until one gets a wrong reply. The failure holds all that were ever sent."""
        for each in solved:
            self.sent.append(each.request)
            self.trial.count(*each.labels)
            try:
                reply = self.side.ask(each.request)
            except AdapterError as error:
                error.add_note(self._whereabouts())
                raise
            if difference := reply_difference(each.request["op"], each.result, reply):
                return Failure({REQUESTS: self.sent}, difference)
        return None

    def _whereabouts(self) -> str:
        ops = [request["op"] for request in reversed(self.sent)]
        since = ops.index("party_start")
        party, received = self.sent[-1 - since]["party"], ops[:since].count("party_receive")
        who = f"{party['role'].title()} at n0 = {party['n0']}"
        return f"  the party was {who}, and had been sent {received} message(s)"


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
    failure = Dialogue(side, Trial()).first_failure(stored_exchanges(case, constants))
    return failure.difference if failure else None


def judge_last_reply(case: Located, constants: Constants, reply: Reply) -> Difference | None:
    last = stored_exchanges(case, constants)[-1]
    return reply_difference(last.request["op"], last.result, reply)


def _word(listener: Listener, near: Near) -> str:
    def told(message: Message, distance: object) -> str:
        labels = named_codeword(listener, message, near[0][1]).token
        if labels == AWAITED:
            what = f"{message.delta} under the awaited token"
        elif message.is_question and isinstance(labels[1], str):
            about = evaluate(labels[1].replace(":", ""), listener.party.n0)
            half = "" if isinstance(labels[0], str) else ", first label wrong"
            what = f'a question about "{about}"{half}'
        else:
            what = f"{message.delta} under the token {list(message.token)}"
        return f"{what}, at distance {distance}" if distance else what

    return "; ".join(told(*each) for each in near) or "nothing readable"


def _state(listener: Listener, sent: Message | None = None) -> tuple[str, str, str]:
    guess, sends = listener.state.guess, f"{sent.delta} {list(sent.token)}" if sent else ""
    return f'"{guess.transcript}"', str(guess.weight), sends


def _rows(case: Located, constants: Constants) -> Iterator[tuple[str, ...]]:
    requests = [read_request(request) for request in stored_requests(case)]
    for index, (op, fields) in enumerate(requests):
        if op == "party_start":
            party, code, epsilon = fields["party"], fields["code"], fields["epsilon"]
            listener, number = Listener(setup_for(code, epsilon, constants), party), 0
            first = opening(listener.setup)[1] if party.role is Role.ALICE else None
            setting = f"n0 = {party.n0}, ε = {epsilon}, seed {code.seed}, size {code.size}"
            yield "start", f"{party.role.title()}, {setting}", "", "", *_state(listener, first)
        elif op == "party_receive":
            got, word = receive(listener, **fields), _word(listener, fields["near"])
            listener, reaction, number = got.after, got.reaction, number + 1
            coin = f"{got.coin} (p = {got.chance})" if got.chance < 1 or got.coin else ""
            yield str(number), word, coin, str(reaction.case), *_state(listener, reaction.message)
        elif index == len(requests) - 1 or len(requests) <= 8:
            yield "output", f"with rounds = {fields['rounds']}", "", "", *_state(listener)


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
