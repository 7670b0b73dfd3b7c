"""The comparison `party`: whole runs, fixed and attacked, on another side's party."""

from collections.abc import Callable, Iterable
from fractions import Fraction
from functools import partial

from onesixth.cases.arrivals import Arrival, Conversation, Toss
from onesixth.cases.draws import Draw
from onesixth.cases.guesses import drawn_party
from onesixth.cases.listeners import Listener
from onesixth.conformance.adapters.requests import MAX_SIZE, PARTY_OPS, RequestedCode
from onesixth.conformance.adapters.sides import Implementation
from onesixth.conformance.comparison import Comparison, Failure, Trial
from onesixth.conformance.party.exchanges import (
    PartyScript,
    exchanges,
    solved_output,
    solved_receive,
    solved_start,
)
from onesixth.conformance.party.fixed_runs import fixed_runs
from onesixth.conformance.party.shortening import shortest
from onesixth.conformance.party.stored import Dialogue, compare_stored, judge_last_reply, tell
from onesixth_spec.constants import Constants
from onesixth_spec.operations import Branch
from onesixth_spec.protocol import Case

_EPSILONS = tuple(map(Fraction, ("1/12", "1/7", "1/8", "1/20", "1/200", "1/2000", "1/6000")))
_SIZES = (MAX_SIZE, MAX_SIZE, 2**16, 256, 32)
_LONGEST, _LONGEST_IF_BRIEF = 1100, 120

REQUIRED = (
    *(f"case {case}" for case in Case),
    *(f"⊗ {branch}" for branch in Branch),
    *(
        f"case {case}, coin {toss.value}"
        for case in (Case.UPDATE, Case.ADOPT, Case.ANSWER)
        for toss in Toss
    ),
    "epsilon under 1/1224",
    "after 100 messages",
    "case 2 after 64 symbols",
    "weight over 20",
)


def party_comparison(
    side_for: Callable[[Constants], Implementation], *, brief: bool = False
) -> Comparison:
    """A `brief` comparison leaves the longest runs to sizes above 1."""

    def run(trial: Trial) -> Failure | None:
        side = side_for(trial.constants)
        failure = _first_failure(Dialogue(side, trial), brief and trial.size == 1)
        return failure and shortest(side, failure, trial)

    return Comparison(
        name="party",
        definition="Protocol 3",
        scope=f"whole runs of over {'100' if brief else '1,000'} messages, restarts, coins at p",
        run=run,
        rerun=lambda case, constants: compare_stored(case, constants, side_for(constants)),
        required=REQUIRED if brief else (*REQUIRED, "weight over 255", "weight over 1023"),
        follows_variant=True,
        effort=1.2,
        ops=PARTY_OPS,
        judge_recorded=judge_last_reply,
        tell=tell,
    )


def _first_failure(dialogue: Dialogue, brief: bool) -> Failure | None:
    """The longest fixed runs come last, since they take the most time."""
    from onesixth.conformance.attacker import first_failed_attack

    trial = dialogue.trial

    def fixed(runs: Iterable[PartyScript]) -> Failure | None:
        solved = (each for run in runs for each in exchanges(run, trial.constants))
        return dialogue.first_failure(solved)

    def attacked(lengths: tuple[int, ...], runs: int, steps: int) -> Failure | None:
        return first_failed_attack(trial, partial(_AttackedParty, dialogue, lengths), runs, steps)

    runs = list(fixed_runs(trial.constants, _LONGEST_IF_BRIEF if brief else _LONGEST))
    if brief:
        return fixed(runs) or attacked((2, 4), runs=4, steps=12)
    first_long = next((at for at, run in enumerate(runs) if len(run.arrivals) > 200), len(runs))
    return (
        fixed(runs[:first_long])
        or attacked((2, 4, 4, 6), runs=12, steps=14)
        or attacked((2, 4), runs=3, steps=80)
        or fixed(runs[first_long:])
    )


class _AttackedParty:
    """The spec's two parties talk, and the other side's party gets all that one of them does."""

    def __init__(self, dialogue: Dialogue, lengths: tuple[int, ...], draw: Draw) -> None:
        party, constants = drawn_party(draw, lengths), dialogue.trial.constants
        code = RequestedCode(draw.below(1000), draw.choice(_SIZES), party.n0)
        script = PartyScript(party, code, draw.choice(_EPSILONS))
        self._conversation = Conversation(draw, script.listener(constants).setup, party)
        self._dialogue, self._received = dialogue, 0
        self._unsent = [solved_start(script, constants)]
        self._messages_between_outputs = draw.choice((1, 1, 8))

    @property
    def listener(self) -> Listener:
        return self._conversation.listener

    def deliver(self, arrival: Arrival) -> Failure | None:
        if (reception := self._conversation.deliver(arrival)) is None:
            return None
        solved, self._unsent = [*self._unsent, solved_receive(reception)], []
        self._received += 1
        if self._received % self._messages_between_outputs == 0:
            solved.append(solved_output(reception.after, self._received))
        return self._dialogue.first_failure(solved)
