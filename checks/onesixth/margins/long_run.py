"""Where a finite Markov chain spends its time in the long run, in exact arithmetic."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Mapping
from fractions import Fraction
from typing import TypeVar

State = TypeVar("State", bound=Hashable)


def reachable(first: State, following: Callable[[State], Iterable[State]]) -> list[State]:
    """The nearest come first."""
    found, seen = [first], {first}
    for state in found:
        for each in following(state):
            if each not in seen:
                seen.add(each)
                found.append(each)
    return found


def closed_classes(chain: Mapping[State, Mapping[State, Fraction]]) -> list[list[State]]:
    """The sets of states that the chain never leaves, and in which each leads to every other."""
    sources: dict[State, list[State]] = defaultdict(list)
    for state, row in chain.items():
        for each in row:
            sources[each].append(state)
    classes, left = [], dict.fromkeys(chain)
    while left:
        state = next(iter(left))
        ahead, behind = reachable(state, chain.__getitem__), reachable(state, sources.__getitem__)
        if set(ahead) <= set(behind):
            classes.append(ahead)
        # Whatever leads to this state is in its class, or in none.
        for each in behind:
            left.pop(each, None)
    return classes


def shares_of_time(
    chain: Mapping[State, Mapping[State, Fraction]], closed: list[State]
) -> dict[State, Fraction]:
    """The stationary distribution on a closed class, by removing one state at a time."""
    rows = {state: dict(chain[state]) for state in closed}
    removed: list[tuple[State, dict[State, Fraction]]] = []
    for state in reversed(closed[1:]):
        exits = rows.pop(state)
        leaving = 1 - exits.pop(state, Fraction(0))
        visits = {source: row.pop(state) / leaving for source, row in rows.items() if state in row}
        for source, count in visits.items():
            for target, chance in exits.items():
                rows[source][target] = rows[source].get(target, 0) + count * chance
        removed.append((state, visits))
    time = {closed[0]: Fraction(1)}
    for state, visits in reversed(removed):
        time[state] = sum((time[source] * count for source, count in visits.items()), Fraction(0))
    total = sum(time.values())
    return {state: time[state] / total for state in closed}
