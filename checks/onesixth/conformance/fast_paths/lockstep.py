"""The spec and the engine, led through one script of arrivals and compared after each."""

from attrs import asdict, evolve

from onesixth.cases.arrivals import (
    AWAITED,
    CLEAN,
    JAMMED,
    SENT,
    Arrival,
    Codeword,
    Label,
    Toss,
    near_of,
    receive,
)
from onesixth.cases.draws import Draw
from onesixth.cases.listeners import Listener
from onesixth.conformance.adapters.requests import read_coin
from onesixth.conformance.attacker import first_failed_attack
from onesixth.conformance.cases import observed
from onesixth.conformance.comparison import (
    ComparisonInput,
    Difference,
    Failure,
    Trial,
    as_node,
    first_difference,
)
from onesixth.conformance.fast_paths.fixed_scripts import tours
from onesixth.conformance.fast_paths.setting import MOST_MESSAGES, drawn_setting, read_setting
from onesixth.conformance.fast_paths.spec_run import SpecRun, engine_view
from onesixth.conformance.searching import shrunk
from onesixth.conformance.simplifying import Simplifier, simpler_arrivals, simpler_setting
from onesixth.evidence.records import up_to
from onesixth.files.located import Located
from onesixth_impl import values
from onesixth_spec.received import ReceivedNear
from onesixth_spec.symbols import BITS, DELTAS, EDGES

_RUNS, _ATTACKS = 25, 10
_MOST_NEAR = 16

Script = tuple[ComparisonInput, tuple[Arrival, ...]]
"""A setting, as a witness stores it, and the arrivals."""


class _Lockstep:
    def __init__(self, setting: ComparisonInput, trial: Trial) -> None:
        read = read_setting(as_node(setting))
        self._spec, self._engine = SpecRun(read, trial), read.engine(MOST_MESSAGES, record=True)
        self._setting, self._played = setting, list[Arrival]()

    @property
    def listener(self) -> Listener:
        return self._spec.listener

    def deliver(self, arrival: Arrival) -> Failure | None:
        spec, engine, coin = self._spec, self._engine, arrival.coin
        number, near = spec.moment.round, near_of(self.listener, arrival, spec.moment.message)
        # A witness holds each coin as a number, and each token as one name or as two numbers.
        if isinstance(coin, Toss):
            coin = receive(self.listener, near, coin).coin
        codewords = (
            each if isinstance(each.token, str) else evolve(each, token=message.token)
            for each, (message, _) in zip(arrival.near, near, strict=True)
        )
        self._played.append(Arrival(tuple(codewords), coin))
        heard = {values.Message(m.token, m.delta): distance for m, distance in near}
        difference = first_difference(
            spec.view(spec.deliver(ReceivedNear(near), coin)),
            observed(lambda: engine_view(engine, engine.deliver(heard, coin))),
            f"message {number}",
        )
        if difference is None:
            return None
        messages = [asdict(each) for each in self._played]
        return Failure({"setting": self._setting, "messages": messages}, difference)


def _play(script: Script, trial: Trial) -> Failure | None:
    setting, arrivals = script
    return next(filter(None, map(_Lockstep(setting, trial).deliver, arrivals)), None)


def _read_token(node: Located) -> str | tuple[Label, Label]:
    if not isinstance(node.value, str):
        first, second = (label.integer(0) for label in node.items(2))
        return first, second
    if ":" not in node.value:
        return node.choice([SENT, AWAITED])
    transcript, _, edges = node.value.partition(":")
    if not (set(transcript) <= set(BITS) and set(edges) <= set(EDGES) and len(edges) == 2):
        node.fail("expected a transcript, a colon and two edges, such as 10:<.")
    return node.value


def _read_codeword(node: Located) -> Codeword:
    fields = node.fields(["token", "delta", "distance"])
    delta, distance = fields["delta"].choice([*DELTAS, SENT]), fields["distance"].rational(0, 1)
    return Codeword(_read_token(fields["token"]), delta, distance)


def _read_arrival(node: Located) -> Arrival:
    fields = node.fields(["near", "coin"])
    near = up_to(_MOST_NEAR, "items", _read_codeword)(fields["near"])
    return Arrival(near, read_coin(fields["coin"]))


def _read_script(node: Located) -> Script:
    fields = node.fields(["setting", "messages"])
    arrivals = up_to(MOST_MESSAGES, "items", _read_arrival)(fields["messages"])
    return read_setting(fields["setting"]).document(), arrivals


def _simpler_script(simpler: Simplifier, script: Script) -> Script:
    setting, arrivals = script
    return simpler_setting(simpler, setting), simpler_arrivals(simpler, arrivals, [CLEAN, JAMMED])


def compare(node: Located, trial: Trial) -> Difference | None:
    failure = _play(_read_script(node), trial)
    return failure.difference if failure else None


def run(trial: Trial) -> Failure | None:
    def begin(draw: Draw) -> _Lockstep:
        return _Lockstep(drawn_setting(draw, trial.constants).document(), trial)

    failures = (
        _play((each.document(), tuple(arrivals)), trial)
        for each, arrivals in tours(trial.constants)
    )
    failure = next(filter(None, failures), None) or first_failed_attack(
        trial, begin, _RUNS, _ATTACKS
    )
    return failure and shrunk(
        trial,
        failure,
        read=lambda case: _read_script(as_node(case)),
        simpler=_simpler_script,
        attempt=_play,
        size=lambda script: len(script[1]),
    )
