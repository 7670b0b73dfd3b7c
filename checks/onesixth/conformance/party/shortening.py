"""Finding the fewest runs and messages on which another side's party leaves the spec."""

from contextlib import suppress
from fractions import Fraction
from functools import partial
from itertools import chain, pairwise
from typing import TypeAlias

from attrs import evolve

from onesixth.cases.arrivals import JAMMED, answer, question
from onesixth.conformance.adapters.requests import MAX_SIZE, RequestedCode
from onesixth.conformance.adapters.sides import AdapterError, Implementation
from onesixth.conformance.comparison import ComparisonInput, Failure, Trial, as_node
from onesixth.conformance.party.exchanges import PartyScript, exchanges, script_of
from onesixth.conformance.party.fixed_runs import PLAIN_EPSILON, adoptable, plain_script
from onesixth.conformance.party.stored import REQUESTS, Dialogue, stored_exchanges
from onesixth.conformance.simplifying import Simplifier, simpler_arrivals
from onesixth_spec.noiseless import Role
from onesixth_spec.symbols import REWIND

Requests: TypeAlias = list[ComparisonInput]

_PLAIN_EPSILONS = (PLAIN_EPSILON, *(Fraction(1, inverse) for inverse in (7, 8, 9, 10)))


def _runs_in(case: ComparisonInput) -> list[Requests]:
    requests = case[REQUESTS]
    starts = [at for at, request in enumerate(requests) if request["op"] == "party_start"]
    return [requests[start:end] for start, end in pairwise([*starts, len(requests)])]


def _joined(runs: list[Requests]) -> ComparisonInput:
    return {REQUESTS: list(chain(*runs))}


def shortest(side: Implementation, failure: Failure, trial: Trial) -> Failure:
    """`failure` holds every request up to the wrong reply. An earlier run stays if it matters."""
    *passed, last = _runs_in(failure.case)

    def fails_afresh(*runs: Requests) -> Failure | None:
        side.restart()
        solved = stored_exchanges(as_node(_joined(list(runs))), trial.constants)
        return Dialogue(side, trial.afresh()).first_failure(solved)

    # An adapter that breaks on the way has disagreed all the same.
    with suppress(AdapterError):
        for before in ([], passed[-1:], passed) if trial.shrink else ():
            if (again := fails_afresh(*before, last)) is None:
                continue
            if side.restart():
                # `party_start` is cheaper than a restart, and as good unless state survives it.
                found = _shrunk(side, again, trial, restarting=bool(before))
                is_real = fails_afresh(*_runs_in(found.case))
                return found if is_real else _shrunk(side, again, trial, restarting=True)
            # An object cannot be restarted, so each try would inherit what the one before it left.
            # Its run is shrunk only if it fails in the same way after each of some other runs.
            if before:
                return evolve(failure, case=_joined([*before, last]))
            others = passed[: 32 if len(last) < 20 else 1]
            if all(not fails_afresh(other) and fails_afresh(last) == again for other in others):
                return _shrunk(side, again, trial, restarting=False)
    return evolve(failure, case=_joined([last]))


def _shrunk(side: Implementation, failure: Failure, trial: Trial, *, restarting: bool) -> Failure:
    from onesixth.conformance.searching import shrunk

    def read(case: ComparisonInput) -> list[PartyScript]:
        return [script_of(as_node(run).items(), trial.constants) for run in _runs_in(case)]

    def attempt(runs: list[PartyScript], trial: Trial) -> Failure | None:
        if restarting:
            side.restart()
        solved = map(partial(exchanges, constants=trial.constants), runs)
        return Dialogue(side, trial).first_failure(chain.from_iterable(solved))

    def size(runs: list[PartyScript]) -> int:
        return sum(1 + len(run.arrivals) for run in runs)

    found = shrunk(trial, failure, read, _simpler_runs, attempt, size)
    # Asking for the output after every message shows a fault soonest, but makes the story longer.
    unwatched = [evolve(run, watched=False) for run in read(found.case)]
    return attempt(unwatched, trial.afresh()) or found


def _simpler_runs(simpler: Simplifier, runs: list[PartyScript]) -> list[PartyScript]:
    """While there are many runs, the only change is to leave some out."""
    if len(runs) <= 3:
        runs = [_simpler_run(simpler, run) for run in runs]
    return [*simpler.sequence(runs[:-1]), runs[-1]]


def _simpler_run(simpler: Simplifier, run: PartyScript) -> PartyScript:
    sizes = dict.fromkeys((2, max(2, run.party.n0 - 2), run.party.n0))
    party = simpler.choice(
        (plain_script(role, n0).party for n0 in sizes for role in Role), run.party
    )
    seed, size = simpler.choice([0], run.code.seed), simpler.choice([MAX_SIZE], run.code.size)
    epsilon = simpler.choice(_PLAIN_EPSILONS, run.epsilon)
    plain = [answer("1"), JAMMED, question(adoptable(party)), question(""), answer(REWIND)]
    # At the start of a run, one message may do the work of two.
    arrivals = simpler_arrivals(simpler, run.arrivals, plain)
    if first := simpler.choice(plain if len(run.arrivals) > 2 else (), None):
        arrivals = (first, *arrivals[2:])
    return PartyScript(party, RequestedCode(seed, size, party.n0), epsilon, arrivals)
