"""`report`: from result files, or from a fresh check, to the page and its companions."""

from collections.abc import Iterable
from os import PathLike
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TypeAlias

from attrs import evolve, frozen

from onesixth.claims.results import CheckReport
from onesixth.errors import InputError
from onesixth.evidence.witness import save_witness
from onesixth.files.arguments import checked_path, claim_paths, one_or_several
from onesixth.files.ledger import keeping_ledger, was_written
from onesixth.files.located import Located
from onesixth.files.writing import Document, check_folder, check_writable, jsonable, write_file
from onesixth.reporting.contents import Contents
from onesixth.reporting.tables import latex_table, markdown_table
from onesixth.runtime.sources import reading_once
from onesixth.runtime.time_limit import time_limit
from onesixth.variants.argument import variant_constants
from onesixth_spec.constants import Constants

File: TypeAlias = str | PathLike[str]

FORMAT = 1
TITLE = "Conformance report"
PLOT_FORMATS = ("svg", "png", "pdf")

_OTHER_OUTPUTS = {
    ".md": "--markdown",
    ".tex": "--latex",
    **{f".{name}": "--plots" for name in PLOT_FORMATS},
}


@frozen
class Report:
    """What `report` wrote, and any witness that it could not confirm."""

    files: tuple[Path, ...]
    """All that was written, the page first."""
    unreproduced: tuple[str, ...]
    """A line for each witness that gave other figures than it records."""
    unreplayed: tuple[str, ...]
    """A line for each witness that a check names, but that could not be read."""

    def to_json(self) -> Document:
        """The document that `onesixth report --json` prints."""
        problems = {"unreproduced": self.unreproduced, "unreplayed": self.unreplayed}
        return {"format": FORMAT, "kind": "report", "files": self.files, **problems}


@keeping_ledger()
@reading_once()
def report(
    results: File | CheckReport | Iterable[File | CheckReport],
    *,
    out: File = "report.html",
    title: str = TITLE,
    markdown: File | None = None,
    latex: File | None = None,
    plots: File | None = None,
    plot_format: str = "svg",
    claim_files: Iterable[File] = (),
    variant: Constants | File | None = None,
    timeout: float | None = None,
) -> Report:
    """Write one HTML page of verdicts, witnesses and curves. It runs no check of its own.

    Args:
        results: What `check` returned, and the paths of witnesses, traces and saved results of
            `check`, `resilience`, `solve` and `sweep`: one of these, or several.
        out: The page's file.
        title: The page's heading.
        markdown: A file in which to write the table of verdicts as Markdown too.
        latex: A file in which to write that table as LaTeX too.
        plots: A folder in which to save each plot as a file.
        plot_format: `"svg"`, `"png"` or `"pdf"`, for those files.
        claim_files: Python files of your own claims, which their witnesses need. They are run.
        variant: The Python variant that the files were made with, which their witnesses need.
            A result of `check` brings its own.
        timeout: The seconds for which a call of your Python files may run. The default is 600.
    """
    _check_outputs(out, [path for path in (markdown, latex) if path is not None], plots)
    plot_format = Located(plot_format, "plot format").choice(PLOT_FORMATS)
    with time_limit(timeout):
        contents = Contents(claim_paths(claim_files), variant_constants(variant, python=True))
        # The results are drawn only now, since the command's last one is a long check.
        _add_results(contents, one_or_several(results))

    from onesixth.reporting.drawing import image
    from onesixth.reporting.page import html_page

    files: dict[Path, str | bytes] = {Path(out): html_page(contents, title)}
    for path, table in ((markdown, markdown_table), (latex, latex_table)):
        if path is not None:
            if not contents.checks:
                raise InputError(f"{path}: the verdict table needs a result of `check`; add one")
            files[Path(path)] = table(contents.checks)
    if plots is not None:
        for plot in contents.plots():
            files[Path(plots) / f"{plot.name}.{plot_format}"] = image(plot, plot_format)
    return _written(files, contents)


def _check_outputs(page: File, tables: list[File], plots: File | None) -> None:
    if option := _OTHER_OUTPUTS.get(Path(page).suffix.lower()):
        raise InputError(f"{page}: the page is HTML; name a .html file, or use {option}")
    for path in (page, *tables):
        check_writable(path)
    if len({Path(path).resolve() for path in (page, *tables)}) <= len(tables):
        raise InputError("the page and each table need a file of their own")
    if plots is not None:
        check_folder(plots, "--plots")


def _add_results(contents: Contents, results: Iterable[object]) -> None:
    paths: set[Path] = set()
    for result in results:
        if isinstance(result, CheckReport):
            _add_check_report(contents, result)
        elif (path := checked_path(result, "results")) not in paths:
            paths.add(path)
            contents.add_file(path)
    if not paths and not contents.checks:
        raise InputError("there is nothing to report; give a result or a result file")


def _add_check_report(contents: Contents, checked: CheckReport) -> None:
    """The report is turned into its JSON document, so that it is shown as its file would be."""
    with TemporaryDirectory() as name:
        folder = Path(name)
        results = tuple(
            evolve(r, witness_paths=tuple(save_witness(folder, w) for w in r.finding.witnesses))
            for r in checked.results
        )
        document = jsonable(evolve(checked, results=results).to_json())
        contents.add_check(Located(document, "check"), folder, checked.constants)


def _written(files: dict[Path, str | bytes], contents: Contents) -> Report:
    # A name that is refused must leave no file written.
    for path in files:
        check_writable(path)
    for path, content in files.items():
        write_file(path, content)
    unreproduced = tuple(
        f"witness {w.number} ({w.story.claim}): {'; '.join(w.story.mismatches)}"
        for w in contents.unreproduced
    )
    return Report(tuple(filter(was_written, files)), unreproduced, tuple(contents.unreplayed))
