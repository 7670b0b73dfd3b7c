"""A campaign's results, counted over seeds, for the terminal and the report."""

from collections import Counter, defaultdict
from collections.abc import Collection, Mapping, Sequence
from fractions import Fraction

from attrs import frozen

from onesixth.campaigns.cells import HUNT, RIGHT, SIMULATION, UNKNOWN, WRONG
from onesixth.campaigns.results import Record, SweepResult
from onesixth.evidence.story import Table


@frozen
class Attacks:
    """The simulations that differ only in adversary, budget and seed."""

    setting: str
    counts: Mapping[str, Mapping[Fraction, Counter[str]]]
    """The verdicts, by adversary and then by budget."""

    def table(self) -> Table:
        budgets = sorted({budget for counts in self.counts.values() for budget in counts})
        rows = tuple(
            (str(budget), *(_share(counts.get(budget)) for counts in self.counts.values()))
            for budget in budgets
        )
        return Table(f"Runs with a wrong output: {self.setting}", ("budget", *self.counts), rows)


def _share(verdicts: Counter[str] | None) -> str:
    if verdicts is None:
        return ""
    finished = verdicts[RIGHT] + verdicts[WRONG]
    parts = [f"{verdicts[WRONG]} of {finished}"] if finished else []
    return ", ".join(parts + ([f"{verdicts[UNKNOWN]} unknown"] if verdicts[UNKNOWN] else []))


def _setting(record: Record, without: Collection[str]) -> str:
    names = {"epsilon": "ε", "rounds": "K"}
    return ", ".join(
        name if value is True else f"{names.get(name, name)} = {value}"
        for name, value in record.settings.items()
        if name not in without and value is not None and value is not False
    )


def attacks(result: SweepResult) -> list[Attacks]:
    groups: dict[str, dict[str, dict[Fraction, Counter[str]]]] = defaultdict(dict)
    for record in result.records:
        if record.kind == SIMULATION:
            group = groups[_setting(record, ("adversary", "budget", "seed"))]
            counts = group.setdefault(str(record.settings["adversary"]), {})
            counts.setdefault(Fraction(record.settings["budget"]), Counter())[record.verdict] += 1
    return [Attacks(setting, counts) for setting, counts in groups.items()]


def hunt_table(result: SweepResult) -> Table | None:
    """A row for each hunt. Settings that they all share go into the title."""
    hunts = [record for record in result.records if record.kind == HUNT]
    if not hunts:
        return None
    varied = _varied(hunts)
    rows = tuple(
        (*(str(hunt.settings.get(name, "")) for name in varied), hunt.verdict, hunt.scope)
        for hunt in hunts
    )
    return Table(f"Hunts: {_setting(hunts[0], varied)}", (*varied, "verdict", "scope"), rows)


def _varied(records: Sequence[Record]) -> list[str]:
    names = dict.fromkeys(name for record in records for name in record.settings)
    return [name for name in names if len({record.settings.get(name) for record in records}) > 1]


def summary_tables(result: SweepResult) -> list[Table]:
    return [*filter(None, [hunt_table(result)]), *(group.table() for group in attacks(result))]
