"""Smaller runs like a given one: fewer messages above all, and then plainer ones."""

from collections import Counter
from collections.abc import Iterator
from fractions import Fraction
from typing import TypeAlias

from attrs import evolve

from onesixth.conformance.adapters.requests import MAX_SIZE
from onesixth.conformance.party.fixed_runs import PLAIN_EPSILON, plain_script
from onesixth.conformance.party.scripts import (
    JAMMED,
    Arrival,
    Codeword,
    PartyScript,
    Toss,
    adoptable,
    answer,
    question,
)
from onesixth.evidence.shrinking import cuts
from onesixth.files.parties import NextBitTable
from onesixth_spec.noiseless import Party, Role, turns
from onesixth_spec.symbols import QUESTION, REWIND
from onesixth_spec.transcript_graph import evaluate

Runs: TypeAlias = tuple[PartyScript, ...]

LONG = 48
"""Over this many messages a try is slow, so only the likeliest changes are tried."""

_PLAIN_DISTANCES = (Fraction(0), Fraction(1, 12), Fraction(1, 24), Fraction(1, 6))


def _oddity(arrival: Arrival) -> int:
    numbers = [arrival.coin, *(each.distance for each in arrival.near)]
    digits = sum(9 if isinstance(n, Toss) else len(str(n)) - 1 for n in numbers)
    return digits + sum(1 if each.labels is None else 3 for each in arrival.near)


def _size(runs: Runs) -> list[int]:
    """Every step of shrinking lowers this, so shrinking comes to an end."""
    return [
        sum(len(run.arrivals) for run in runs),
        len(runs),
        sum(run.party.n0 for run in runs),
        sum(_oddity(arrival) for run in runs for arrival in run.arrivals),
        sum((run.code.seed > 0) + (run.code.size < MAX_SIZE) for run in runs),
        sum(run.epsilon != PLAIN_EPSILON and run.epsilon.denominator for run in runs),
    ]


def smaller_runs(runs: Runs) -> Iterator[Runs]:
    """The last run is the one that goes wrong. The others matter only for what they leave."""
    last, size = runs[-1], _size(runs)
    for candidate in _candidates(runs):
        kept = len(candidate[-1].arrivals)
        # The runs were cut at their first fault, so a mere start of them passes.
        is_start = candidate == (*runs[:-1], evolve(last, arrivals=last.arrivals[:kept]))
        if _size(candidate) < size and not (is_start and last.watched):
            yield candidate


def _candidates(runs: Runs) -> Iterator[Runs]:
    yield from (runs[: cut.start] + runs[cut.stop :] for cut in cuts(len(runs) - 1))
    if len(runs) > 1:
        for changed in zip(*map(_plainer_settings, runs), strict=True):
            yield tuple(changed)
    for change in (_repetitions, _plainer_settings, _fewer_messages, _plainer_messages):
        for index, run in enumerate(runs):
            yield from ((*runs[:index], each, *runs[index + 1 :]) for each in change(run))


def _plain_arrivals(party: Party) -> list[Arrival]:
    return [answer("1"), JAMMED, question(adoptable(party)), question(""), answer(REWIND)]


def _repetitions(run: PartyScript) -> Iterator[PartyScript]:
    """One message over and over, and then the last. Counters and lengths need no more than that."""
    length = len(run.arrivals)
    if length < 2:
        return
    for base in (*map(plain_script, Role), run):
        repeated = _plain_arrivals(base.party)
        if length > LONG:
            repeated = [Counter(run.arrivals).most_common(1)[0][0]]
        last = _fitted(run.arrivals[-1], base.party.n0)
        yield evolve(base, arrivals=(last,), watched=run.watched)
        for arrival in repeated:
            for count in (length - 2, length - 1):
                yield evolve(base, arrivals=(*[arrival] * count, last), watched=run.watched)


def _fitted(arrival: Arrival, n0: int) -> Arrival:
    """A question about a longer transcript becomes one about its first n0 bits."""

    def fitted(codeword: Codeword) -> Codeword:
        end = codeword.labels and codeword.labels[1]
        if not isinstance(end, str) or len(end) <= n0 or codeword.delta != QUESTION:
            return codeword
        return question(evaluate(end)[:n0], codeword.distance).near[0]

    return evolve(arrival, near=tuple(map(fitted, arrival.near)))


def _plainer_settings(run: PartyScript) -> Iterator[PartyScript]:
    party = run.party
    for n0 in (2, max(2, party.n0 - 2)):
        table = NextBitTable({turn: party.next_bit(turn) for turn in turns(party.role, n0)})
        yield evolve(
            run,
            party=Party(party.role, n0, table),
            code=evolve(run.code, cap=n0),
            arrivals=tuple(_fitted(arrival, n0) for arrival in run.arrivals),
        )
    yield evolve(run, code=evolve(run.code, seed=0))
    yield evolve(run, code=evolve(run.code, size=MAX_SIZE))
    for epsilon in (PLAIN_EPSILON, *(Fraction(1, inverse) for inverse in (7, 8, 9, 10))):
        yield evolve(run, epsilon=epsilon)


def _fewer_messages(run: PartyScript) -> Iterator[PartyScript]:
    arrivals = run.arrivals
    for cut in cuts(len(arrivals)):
        yield evolve(run, arrivals=arrivals[: cut.start] + arrivals[cut.stop :])
    # One message may do the work of two, and the other party may need one less.
    swapped = evolve(run, party=plain_script(run.party.role.other, run.party.n0).party)
    for base in (run, swapped):
        for at in range(len(arrivals) - 1 if len(arrivals) <= LONG else 1):
            for one in (arrivals[at + 1], *_plain_arrivals(base.party)):
                yield evolve(base, arrivals=(*arrivals[:at], one, *arrivals[at + 2 :]))


def _plainer_messages(run: PartyScript) -> Iterator[PartyScript]:
    """Equal messages change together first, which saves a try for each."""
    arrivals = run.arrivals
    for old in dict.fromkeys(arrivals):
        for new in _plainer(old, run.party):
            yield evolve(run, arrivals=tuple(new if each == old else each for each in arrivals))
    for at, old in enumerate(arrivals if len(arrivals) <= LONG // 4 else ()):
        for new in _plainer(old, run.party):
            yield evolve(run, arrivals=(*arrivals[:at], new, *arrivals[at + 1 :]))


def _plainer(arrival: Arrival, party: Party) -> Iterator[Arrival]:
    yield from _plain_arrivals(party)
    yield from (evolve(arrival, coin=coin) for coin in (Fraction(0), Fraction(1, 2)))
    for codeword in arrival.near:
        for distance in (*_PLAIN_DISTANCES, codeword.distance):
            yield evolve(arrival, near=(evolve(codeword, distance=distance),))
