"""What goes into a report, gathered from result files that are told apart by their content."""

import os
from collections.abc import Iterator
from pathlib import Path

from attrs import define, field, frozen

from onesixth.campaigns.cells import digest
from onesixth.campaigns.results import SweepResult, read_sweep_result
from onesixth.campaigns.store import is_store, read_store
from onesixth.campaigns.summary import attacks, hunt_table
from onesixth.claims.replay import replay
from onesixth.core.variants.applying import applied
from onesixth.errors import InputError
from onesixth.evidence.story import Story, Table
from onesixth.files.documents import read_json
from onesixth.files.located import Located, normal_name
from onesixth.files.writing import Document
from onesixth.margins.result import Resilience, read_resilience
from onesixth.optimal.results import SolveResult, read_solve_result
from onesixth.reporting.check_file import Checked, read_checked
from onesixth.reporting.plots import Plot, attack_plot, potential_plot, solve_plots
from onesixth_spec.constants import PAPER, Constants

MOST_SWEEP_WITNESSES = 12
"""A campaign may find thousands. `sweep --witnesses` exports them all."""


@frozen
class Witness:
    number: int
    document: object
    story: Story
    plot: Plot | None


@frozen
class Solved:
    result: SolveResult
    plots: tuple[Plot, ...]


@frozen
class Sweep:
    result: SweepResult
    hunts: Table | None
    attacks: tuple[tuple[Plot | None, Table], ...]
    witnesses: tuple[Witness, ...]
    witness_count: int


@define
class Contents:
    claim_files: tuple[Path, ...] = ()
    variant: Constants = PAPER
    """A witness holds no code, so one that was made with a Python variant is replayed with this."""
    checks: list[Checked] = field(factory=list)
    witnesses: dict[str, Witness] = field(factory=dict)
    """By the digest of their content, so that each is told once."""
    cited: dict[str, Witness | str] = field(factory=dict)
    """For each witness that a check names: that witness, or why it could not be replayed."""
    resiliences: list[Resilience] = field(factory=list)
    solves: list[Solved] = field(factory=list)
    sweeps: list[Sweep] = field(factory=list)

    def plots(self) -> Iterator[Plot]:
        yield from filter(None, (witness.plot for witness in self.witnesses.values()))
        yield from (plot for solved in self.solves for plot in solved.plots)
        yield from (plot for sweep in self.sweeps for plot, _ in sweep.attacks if plot)

    @property
    def unreplayed(self) -> list[str]:
        return [problem for problem in self.cited.values() if isinstance(problem, str)]

    @property
    def unreproduced(self) -> list[Witness]:
        return [witness for witness in self.witnesses.values() if not witness.story.reproduced]

    def add_file(self, path: Path) -> None:
        if is_store(path):
            self._add_sweep(read_store(path))
            return
        node = read_json(path)
        marked = node.peek("kind")
        kind = normal_name(marked.text()) if marked else "check" if node.peek("claims") else ""
        if kind == "check":
            self.add_check(node, path.parent)
        elif kind == "resilience":
            self.resiliences.append(read_resilience(node))
        elif kind == "solve":
            self._add_solve(read_solve_result(node))
        elif kind == "sweep":
            self._add_sweep(read_sweep_result(node))
        elif kind == "hunt":
            node.fail("is the summary of a hunt; give the witness that the hunt saved")
        elif kind == "trace" or node.peek("claim"):
            self._add_witness(path)
        else:
            node.fail("is not a witness, a trace, or a result of check, resilience, solve or sweep")

    def add_check(self, node: Located, folder: Path, variant: Constants | None = None) -> None:
        checked = read_checked(node)
        self.checks.append(checked)
        for name in dict.fromkeys(name for row in checked.rows for name in row.witnesses):
            try:
                self.cited[name] = self._add_witness(_found(name, folder), variant)
            except InputError as error:
                self.cited[name] = str(error)

    def _add_witness(self, witness: Path | Document, variant: Constants | None = None) -> Witness:
        document = read_json(witness).value if isinstance(witness, Path) else witness
        key = digest(document)
        if key not in self.witnesses:
            with applied(variant or self.variant):
                story = replay(witness, claim_files=self.claim_files)
            number = len(self.witnesses) + 1
            plot = potential_plot(f"witness-{number}", story)
            self.witnesses[key] = Witness(number, document, story, plot)
        return self.witnesses[key]

    def _add_solve(self, result: SolveResult) -> None:
        plots = solve_plots(f"solve-{len(self.solves) + 1}", result)
        self.solves.append(Solved(result, tuple(plots)))

    def _add_sweep(self, result: SweepResult) -> None:
        name = f"sweep-{len(self.sweeps) + 1}"
        groups = tuple(
            (attack_plot(f"{name}-{number}", group), group.table())
            for number, group in enumerate(attacks(result), 1)
        )
        found = result.witnesses
        told = tuple(map(self._add_witness, found[:MOST_SWEEP_WITNESSES]))
        self.sweeps.append(Sweep(result, hunt_table(result), groups, told, len(found)))


def _found(name: str, folder: Path) -> Path:
    """A check names its witnesses from where it ran. They may since have moved with its file."""
    path = Path(name.replace("\\", "/"))
    places = (folder / path, path, folder / path.name, folder / path.parent.name / path.name)
    return next((place for place in places if os.path.isfile(place)), path)
