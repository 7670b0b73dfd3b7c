"""`sweep`: run the cells of a campaign that its store has no result for."""

import traceback
from collections.abc import Callable, Generator, Iterable, Sequence
from contextlib import ExitStack, closing
from functools import partial
from os import PathLike
from pathlib import Path
from typing import TypeAlias

from onesixth.campaigns.cells import UNKNOWN, Campaign, Cell, CellResult
from onesixth.campaigns.cluster import connect, run_on_cluster
from onesixth.campaigns.file import load_campaign
from onesixth.campaigns.kinds import KINDS, prepare_worker
from onesixth.campaigns.results import SweepResult
from onesixth.campaigns.store import Store, open_store, read_store
from onesixth.errors import HarnessError, InputError
from onesixth.files.arguments import checked_path
from onesixth.files.ledger import keeping_ledger
from onesixth.files.writing import check_writable
from onesixth.runtime.workers import NoAnswerError, TimedOutError, checked_jobs, run_all

ATTEMPTS = 3
"""A cell whose process dies this often is left without a result, for the next sweep to try."""

_Finished: TypeAlias = Generator[
    tuple[int, CellResult | HarnessError | NoAnswerError, float], None, None
]
_Executor: TypeAlias = Callable[[Iterable[Callable[[], CellResult | HarnessError]]], _Finished]


def default_store(campaign: str | PathLike[str]) -> Path:
    return Path(campaign).parent / f"{Path(campaign).stem}.sqlite"


def sweep(
    campaign: str | PathLike[str],
    *,
    store: str | PathLike[str] | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    progress: Callable[[int, int], None] | None = None,
) -> SweepResult:
    """Run a campaign file, or resume it, and return every result in its store.

    Args:
        campaign: The TOML file of the grid to run.
        store: The SQLite file that keeps the results. By default it lies beside the campaign file.
        jobs: How many local processes to use. By default there is one for each core.
        scheduler: The address of a Dask scheduler, to run the cells on its cluster instead.
        progress: Called with the number of cells finished and the number of all cells.
    """
    if jobs is not None and scheduler is not None:
        raise InputError("give either jobs or a scheduler; a cluster's workers set its size")
    processes = checked_jobs(jobs)
    checked_path(campaign, "campaign")
    path = default_store(campaign) if store is None else checked_path(store, "store")
    with keeping_ledger():
        loaded = load_campaign(campaign)
        check_writable(path)
    with ExitStack() as stack:
        opened = stack.enter_context(open_store(path, loaded))
        execute: _Executor = partial(
            run_all, jobs=processes, timeout=loaded.timeout, prepare=prepare_worker
        )
        pending = opened.pending(loaded)
        if pending and scheduler is not None:
            client = stack.enter_context(connect(scheduler))
            execute = partial(run_on_cluster, client, timeout=loaded.timeout)
        for _ in range(ATTEMPTS):
            if pending:
                _run_cells(loaded, pending, execute, opened, progress)
                pending = opened.pending(loaded)
        return opened.result()


def _run_cells(
    campaign: Campaign,
    cells: Sequence[Cell],
    execute: _Executor,
    store: Store,
    progress: Callable[[int, int], None] | None,
) -> None:
    total = len(campaign.cells)
    done = total - len(cells)
    if progress:
        progress(done, total)
    tasks = (partial(_run_cell, cell) for cell in cells)
    faults = []
    with closing(execute(tasks)) as finished:
        for index, outcome, seconds in finished:
            if isinstance(outcome, TimedOutError):
                outcome = CellResult(UNKNOWN, f"nothing established: {outcome}")
            if isinstance(outcome, HarnessError):
                faults.append(outcome)
            # A fault, or a process that died, says nothing about its cell. Nothing is stored.
            if isinstance(outcome, CellResult):
                store.record(cells[index], outcome, seconds, campaign.timeout)
                done += 1
                if progress:
                    progress(done, total)
    if faults:
        raise faults[0]


def _run_cell(cell: Cell) -> CellResult | HarnessError:
    """A fault is returned, so that one cell cannot keep the rest of a campaign from running."""
    try:
        return KINDS[cell.kind].run(cell.settings)
    except (NoAnswerError, MemoryError):
        raise
    except Exception:
        settings = ", ".join(f"{name} = {value}" for name, value in cell.shown_settings.items())
        return HarnessError(f"in the {cell.kind} with {settings}: {traceback.format_exc()}")


def stored_so_far(campaign: str | PathLike[str], store: Path) -> SweepResult:
    """The results as they stand, with nothing run and nothing created."""
    loaded = load_campaign(campaign)
    if store.exists():
        return read_store(store, loaded)
    return SweepResult(Path(campaign).name, len(loaded.cells), ())
