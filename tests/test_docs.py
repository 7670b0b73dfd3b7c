"""Runs the commands and Python examples that the docs show, and keeps the docs' links alive.

Each page runs in a folder of its own, with a copy of the examples and witnesses. Before a block,
`<!-- file: NAME -->` saves it instead, `<!-- slow -->` has it parsed but not run, and
`<!-- output -->` looks for its lines in what the last block printed. A command that is meant
to fail ends with `# exit N`.
"""

import os
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from typer.main import get_command

from onesixth.cli.app import build_app

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"^(?:<!-- (slow|output|file: \S+) -->\n+)?```(\w*)\n(.*?)^```$", re.M | re.S)


def commands(block):
    lines = block.replace("\\\n", " ").splitlines()
    return [line for line in lines if line.strip() and not line.startswith("#")]


def run(command, folder, status=0):
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    result = subprocess.run(
        command, cwd=folder, env=os.environ | {"PATH": path}, capture_output=True, text=True
    )
    assert result.returncode == status, f"{command}\n{result.stdout}\n{result.stderr}"
    return result.stdout + result.stderr


def first_missing_line(shown, printed):
    """Lines must come in order. Spacing is free, and … stands for any text."""
    remaining = (" ".join(line.split()) for line in printed.splitlines())
    for line in filter(None, (" ".join(line.split()) for line in shown.splitlines())):
        pattern = ".*".join(re.escape(part.strip()) for part in line.split("…"))
        if line != "…" and not any(re.fullmatch(pattern, each) for each in remaining):
            return line
    return None


def test_quoted_output_must_have_been_printed_in_that_order():
    printed = "one   1\ntwo 2 and more\n"
    assert first_missing_line("one 1\n\n…\ntwo …", printed) is None
    assert first_missing_line("two 2", printed) == "two 2"
    assert first_missing_line("two …\none 1", printed) == "one 1"


def parse(line):
    assert subprocess.run(["bash", "-n", "-c", line]).returncode == 0, line
    words = shlex.split(re.split(r" [>|&]", line)[0], comments=True)
    if words[0] == "onesixth":
        get_command(build_app()).commands[words[1]].make_context(words[1], words[2:])


PAGES_WITH_CODE = pytest.mark.parametrize(
    "page", [page for page in PAGES if BLOCK.search(page.read_text())], ids=lambda page: page.name
)


@PAGES_WITH_CODE
def test_the_examples_parse(page):
    for _, language, text in BLOCK.findall(page.read_text()):
        if language == "python":
            compile(text, page.name, "exec")
        elif language == "sh":
            for line in commands(text):
                parse(line)


def run_commands(text, folder):
    printed = ""
    for line in commands(text):
        # The README's set-up commands are run by CI itself.
        sets_up = line.startswith(("python3 -m venv", "uv "))
        if not (sets_up or ("node " in line and not shutil.which("node"))):
            status = re.search(r"# exit (\d+)$", line)
            printed += run(["bash", "-c", line], folder, int(status[1]) if status else 0)
    return printed


@pytest.mark.slow
@PAGES_WITH_CODE
def test_the_examples_work(page, tmp_path):
    for folder in ("docs/examples", "docs/witnesses"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    printed = ""
    for marker, language, text in BLOCK.findall(page.read_text()):
        if marker.startswith("file: "):
            (tmp_path / marker.removeprefix("file: ")).write_text(text)
        elif marker == "output":
            assert first_missing_line(text, printed) is None, printed
        elif not marker and language == "python":
            (tmp_path / "shown.py").write_text(text)
            printed = run([sys.executable, "shown.py"], tmp_path)
        elif not marker and language == "sh":
            printed = run_commands(text, tmp_path)


def anchors(page):
    headings = re.findall(r"^#+ (.*)$", page.read_text(), re.M)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def test_every_link_leads_somewhere():
    for page in PAGES:
        prose = BLOCK.sub("", page.read_text())
        for target, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", prose):
            linked = page.parent / target if target else page
            assert linked.exists(), f"{page.name}: {target}"
            assert not anchor or anchor in anchors(linked), f"{page.name}: {target}#{anchor}"


def test_the_readme_lists_every_page():
    assert [p.name for p in PAGES[1:] if f"docs/{p.name}" not in PAGES[0].read_text()] == []


def test_the_manual_is_short_enough_to_read():
    assert len(PAGES[1:]) <= 20
    assert sum(len(page.read_text("utf-8").split()) for page in PAGES) <= 38_000


def test_each_page_that_the_code_names_exists():
    folders = ("spec", "impl", "checks", "docs/examples")
    files = [path for folder in folders for path in (ROOT / folder).rglob("*")]
    texts = (path.read_text("utf-8") for path in files if path.suffix in (".py", ".js", ".toml"))
    named = set(re.findall(r"docs/([\w-]+\.md)", "\n".join(texts)))
    assert named
    assert named <= {page.name for page in PAGES}
