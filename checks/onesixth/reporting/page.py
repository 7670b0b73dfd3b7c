"""The HTML page. It is one file, with no script and nothing to fetch."""

import base64
import re
from importlib.metadata import version
from importlib.resources import files

from jinja2 import Environment, StrictUndefined
from markupsafe import Markup

from onesixth.evidence.claim import Severity, Verdict
from onesixth.files.printable import printable
from onesixth.files.variant import describe_constants
from onesixth.files.writing import json_text
from onesixth.reporting import findings, headlines
from onesixth.reporting.contents import Contents, Witness
from onesixth.reporting.drawing import inline_svg
from onesixth.reporting.proof_chain import proof_chain

_LONGEST_CELL = 300
_LARGEST_ATTACHMENT = 2**18
_MEANINGS = {
    Verdict.PROVED: "A solver showed it for every size. What it assumes and trusts is listed.",
    Verdict.EXHAUSTED: "It holds in every case of the stated finite scope.",
    Verdict.SAMPLED: "It held on the stated number of generated cases.",
    Verdict.REFUTED: "There is a witness, which replays on the executable spec without a solver.",
    Verdict.VACUOUS: "No case in the scope meets the hypothesis, or the conclusion says nothing.",
    Verdict.UNKNOWN: "No proof and no witness was found. Nothing is established either way.",
    Verdict.CITED: "The paper takes it from elsewhere, and it is not checked here.",
}


def html_page(contents: Contents, title: str) -> str:
    environment = Environment(
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        finalize=lambda value: printable(value) if type(value) is str else value,
    )
    environment.filters |= {
        "attachment": _attachment,
        "chain": proof_chain,
        "code": _with_code,
        "described": describe_constants,
        "grouped": "{:,}".format,
        "shortened": _shortened,
        "svg": lambda plot: Markup(inline_svg(plot)),
    }
    folder = files(__package__)
    return environment.from_string((folder / "page.html.jinja").read_text("utf-8")).render(
        contents=contents,
        findings=findings,
        headlines=headlines,
        severities=Severity,
        title=title,
        meanings=_MEANINGS,
        release=version("onesixth"),
        style=Markup((folder / "page.css").read_text("utf-8")),
    )


def _with_code(sentence: str) -> Markup:
    """What stands between backticks is set as code."""
    escaped = str(Markup.escape(printable(sentence)))
    return Markup(re.sub("`([^`]+)`", r"<code>\1</code>", escaped))


def _shortened(cell: str) -> str:
    if len(cell) <= _LONGEST_CELL:
        return cell
    kept = _LONGEST_CELL // 3
    return f"{cell[:kept]} … {len(cell) - 2 * kept:,} characters … {cell[-kept:]}"


def _attachment(witness: Witness) -> str:
    """The witness's own file as a link's target, so that a reader of the page can replay it."""
    data = json_text(witness.document).encode()
    if len(data) > _LARGEST_ATTACHMENT:
        return ""
    return f"data:application/json;base64,{base64.b64encode(data).decode()}"
