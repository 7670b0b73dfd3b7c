import base64
import json
import os
import re
import shutil
import subprocess
from fractions import Fraction
from html.parser import HTMLParser
from xml.etree import ElementTree

import pytest
from hypothesis import given
from hypothesis import strategies as st
from markdown_it import MarkdownIt

from onesixth.campaigns.cells import CellResult
from onesixth.campaigns.file import load_campaign
from onesixth.campaigns.store import open_store, read_store
from onesixth.campaigns.summary import attacks
from onesixth.claims.hunt import hunt
from onesixth.claims.replay import replay
from onesixth.claims.runner import check
from onesixth.cli.commands.report import report as command
from onesixth.errors import InputError
from onesixth.files.writing import write_json
from onesixth.optimal.problem import Model, Objective
from onesixth.optimal.results import Arithmetic, BudgetPoint, Curve, SolveResult
from onesixth.reporting.build import report
from onesixth.reporting.drawing import image
from onesixth.reporting.plots import Plot, Series, attack_plot, potential_plot
from onesixth.reporting.tables import latex_text, markdown_text
from support.made_up_checks import row

HOSTILE = r"<script>alert(1)</script> {{7*7}} $\frac$ \input{x} a|b [c](d) *e* 5% ψ_A ≥ ε² é 语"
BROWSER_FLAGS = (
    "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking "
    "--disable-component-update --disable-sync"
)


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.attributes, self.raw = set(), [], ""
        self.feed(html)
        self.text = " ".join(self.raw.split())

    def handle_starttag(self, tag, attrs):
        self.tags.add(tag)
        self.attributes += attrs

    def handle_data(self, data):
        self.raw += data

    def values(self, *names):
        return [value for name, value in self.attributes if name in names]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """A real witness, and made-up results of check, solve and sweep."""
    folder = tmp_path_factory.mktemp("results")
    (witness,) = hunt(n0=2, rounds=4).witnesses
    write_json(folder / "w.json", witness)
    texts = dict.fromkeys(["scope", "title", "hypothesis", "conclusion", "repair"], HOSTILE)
    coverage = {"coverage": {HOSTILE: 0, "Case 1": 4321}}
    claims = [
        row("lemma-6.12", "printed", "refuted", witnesses=["moved/w.json"], repair="mend val"),
        row("lemma-6.12", "repaired", "proved", assumptions=["a good ECC"], repair="mend val")
        | {"rests_on": ["slow", HOSTILE, "absent"], "trusts": [HOSTILE, "The solver."]},
        row("slow", "repaired", "unknown", expected="proved", scope="0" * 2000),
        row(HOSTILE, "printed", "sampled", **texts, notes=[HOSTILE], details=coverage),
        row(HOSTILE, "repaired", "sampled", **texts, notes=[HOSTILE], details=coverage),
    ]
    write_json(folder / "check", {"format": 1, "claims": claims})

    model = Model(n0=2, epsilon=Fraction(1, 99), grid=Fraction(1, 6), scaling_epsilon=Fraction(0))
    points = tuple(BudgetPoint(Fraction(n, 24), Fraction(n, 6)) for n in range(7))
    curve = Curve(8, Objective.WRONG, Arithmetic.EXACT, points)
    write_json(folder / "solve", SolveResult(model, (curve,)).to_json())

    (folder / "c.toml").write_text("[[simulation]]\nbudget = [0.1, 0.2]\nseeds = 2\n[[hunt]]")
    campaign = load_campaign(folder / "c.toml")
    outcomes = [CellResult(verdict, "") for verdict in ("right", "wrong", "wrong", "unknown")]
    outcomes.append(CellResult("refuted", HOSTILE, witnesses=(witness,)))
    with open_store(folder / "sweep", campaign) as store:
        for cell, outcome in zip(campaign.cells, outcomes, strict=True):
            store.record(cell, outcome, 0, 1)
    return folder


@pytest.fixture(scope="module")
def page(folder):
    written = report(
        [folder / name for name in ("check", "solve", "sweep", "w.json")],
        out=folder / "r.html",
        title=HOSTILE,
        markdown=folder / "t.md",
        latex=folder / "t.tex",
        plots=folder / "plots",
    )
    assert written.unreplayed == written.unreproduced == ()
    assert [path.stem for path in written.files[3:]] == ["witness-1", "solve-1-wrong", "sweep-1-1"]
    return Page((folder / "r.html").read_text("utf-8"))


def test_the_page_says_what_the_files_say(page, folder):
    story = replay(folder / "w.json")
    for part in (
        "is false as printed, and is proved with the repairs.",
        "Of 3 claims, 1 has a fault of substance and 1 is undecided.",
        "What these proofs trust",
        "trusts 1, 2",
        "absent proved",
        "Not as expected: 1 of 4 verdicts.",
        "Assumes: a good ECC",
        "Case 1 4,321",
        "reaches 1/2 at a budget of 1/8",
        "The least budget that gave a wrong output is 1/10",
        story.summary,
        "".join(story.tables[0].rows[-1]),
    ):
        assert part in page.text
    assert "Witness 2" not in page.text


def test_the_page_stands_alone_and_its_links_lead_somewhere(page, folder):
    ids = page.values("id")
    assert len(ids) == len(set(ids))
    (attached,) = [link for link in page.values("href", "src", "xlink:href") if link[1:] not in ids]
    witness = json.loads(base64.b64decode(attached.removeprefix("data:application/json;base64,")))
    assert witness == json.loads((folder / "w.json").read_text())
    assert not re.search("https?:|@import", (folder / "r.html").read_text("utf-8"))


def test_users_text_stays_text_in_the_page_and_in_markdown(page, folder):
    assert "script" not in page.tags
    assert page.text.count(HOSTILE) >= 10
    table = Page(MarkdownIt().enable("table").render((folder / "t.md").read_text("utf-8")))
    assert table.tags == {"p", "table", "thead", "tbody", "tr", "th", "td"}
    assert f"{HOSTILE} both sampled 1,234 {HOSTILE}" in table.text


@given(st.text("ab \n\\`*_[]()<>|~&;#!$:/-é", max_size=30))
def test_any_text_survives_a_markdown_cell(text):
    markdown = f"| x |\n|---|\n| {markdown_text(text)} |"
    cell = Page(MarkdownIt().enable(["table", "strikethrough"]).render(markdown))
    assert cell.text == " ".join(["x", *text.split()])


def test_latex_gets_no_command_from_its_input():
    assert latex_text(r"\input{x} 5% ε é 语") == (
        r"\textbackslash{}input\{x\} 5\% $\varepsilon$ \'{e} {[}U+8BED{]}"
    )


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_the_latex_table_compiles(page, folder):
    symbols = latex_text("".join(map(chr, [*range(0x400), *range(0x2000, 0x2320)])))
    (folder / "paper.tex").write_text(
        r"\documentclass{article}\usepackage{array,longtable}\begin{document}\input{t.tex}"
        f"\n{symbols}\n\\end{{document}}"
    )
    options = ["-interaction=nonstopmode", "-halt-on-error", "-no-shell-escape", "-draftmode"]
    done = subprocess.run(["pdflatex", *options, "paper.tex"], cwd=folder, capture_output=True)
    assert done.returncode == 0, done.stdout[-1000:]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("kind", "start"), [("svg", b"<?xml"), ("png", b"\x89PNG"), ("pdf", b"%PDF")]
)
def test_plots_are_small_and_the_same_every_time(kind, start, monkeypatch):
    series = Series(r"_$\frac$ <b>语", ((0, 0.5), (Fraction(1, 5), 1)))
    plot = Plot("name", "ε", "", "x", "y", (series,), against_budget=True)
    first = image(plot, kind)
    monkeypatch.setenv("SOURCE_DATE_EPOCH", "1")
    assert first == image(plot, kind)
    assert first.startswith(start)
    assert len(first) < 60_000
    if kind == "svg":
        assert {series.label, "1/6"} <= set(ElementTree.fromstring(first).itertext())


def test_the_plot_of_a_witness_shows_the_round_that_falls_short(folder):
    witness = json.loads((folder / "w.json").read_text())
    drift, bound = (s.points[-1] for s in potential_plot("name", replay(witness)).changes)
    assert drift == (witness["round"], Fraction(witness["drift"]))
    assert bound == (witness["round"], Fraction(witness["bound"]))


def test_unknown_runs_count_neither_way_in_a_curve(folder):
    (group,) = attacks(read_store(folder / "sweep"))
    (series,) = attack_plot("name", group).series
    assert series.points == ((Fraction(1, 10), Fraction(1, 2)), (Fraction(1, 5), 1))
    assert group.table().rows == (("1/10", "1 of 2"), ("1/5", "1 of 1, 1 unknown"))


def test_an_edited_or_missing_witness_is_never_shown_as_evidence(cli, folder, tmp_path):
    shutil.copy(folder / "check", tmp_path)
    done = cli("report", "check", "--json")
    assert (done.returncode, len(json.loads(done.stdout)["unreplayed"])) == (3, 1)
    assert "Witness not replayed" in (tmp_path / "report.html").read_text("utf-8")
    write_json(tmp_path / "w.json", json.loads((folder / "w.json").read_text()) | {"drift": "-7"})
    assert report(tmp_path / "check", out=tmp_path / "report.html").unreproduced
    assert "Not reproduced: drift" in (tmp_path / "report.html").read_text("utf-8")


def test_with_no_files_the_command_checks_for_itself(tmp_path, monkeypatch):
    monkeypatch.setattr("onesixth.claims.runner.check", lambda **given: check("5.5", **given))
    monkeypatch.chdir(tmp_path)
    command(jobs=1)
    assert os.listdir(tmp_path) == ["report.html"]
    text = Page((tmp_path / "report.html").read_text("utf-8")).text
    assert "Witness 1: lemma-5.5 (printed)" in text
    assert "Reproduced." in text


@pytest.mark.parametrize(
    ("name", "options", "message"),
    [
        ("check", {"out": "check"}, "is also an input"),
        ("check", {"out": "table.md"}, "use --markdown"),
        ("check", {"markdown": "report.html"}, "a file of their own"),
        ("check", {"plot_format": "gif"}, "not known"),
        ("solve", {"latex": "t.tex"}, "needs a result of `check`"),
        ("c.toml", {}, "not valid JSON"),
        ("other", {}, "is not a witness"),
    ],
)
def test_bad_input_writes_nothing(folder, tmp_path, monkeypatch, name, options, message):
    write_json(folder / "other", {"format": 1, "kind": "bench"})
    shutil.copy(folder / name, tmp_path)
    monkeypatch.chdir(tmp_path)
    with pytest.raises(InputError, match=message):
        report(name, **options)
    assert os.listdir(tmp_path) == [name]


@pytest.mark.slow
def test_in_a_browser_the_page_fits_and_fetches_nothing(page, folder):
    playwright = pytest.importorskip("playwright.sync_api")
    names = ("chromium", "chromium-browser", "google-chrome")
    if not (executable := next(filter(None, map(shutil.which, names)), None)):
        pytest.skip("needs Chromium")
    as_root = hasattr(os, "geteuid") and os.geteuid() == 0
    address, events = (folder / "r.html").as_uri(), []
    with playwright.sync_playwright() as driver:
        flags = BROWSER_FLAGS.split() + ["--no-sandbox"] * as_root
        browser = driver.chromium.launch(executable_path=executable, args=flags)
        tab = browser.new_page(offline=True)
        tab.on("request", lambda request: events.append(request.url))
        tab.on("console", lambda message: events.append(message.text))
        tab.goto(address, timeout=120_000)
        for width, media in ((1280, "screen"), (340, "screen"), (660, "print")):
            tab.set_viewport_size({"width": width, "height": 800})
            tab.emulate_media(media=media)
            assert tab.evaluate("document.documentElement.scrollWidth") <= width
            boxes = [plot.bounding_box() for plot in tab.locator("figure svg").all()]
            assert [280 < box["width"] <= width and box["height"] > 150 for box in boxes] == [
                True
            ] * 3
        assert tab.locator("h1").inner_text() == HOSTILE
        browser.close()
    assert events == [address]
