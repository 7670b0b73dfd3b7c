"""Runs the commands and Python examples that the docs show, and keeps the docs' links alive.

Each page runs in a folder of its own, with a copy of the examples and witnesses. Before a block,
`<!-- file: NAME -->` saves it instead, and `<!-- slow -->` has it parsed but not run. A command
that is meant to fail ends with `# exit N`.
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
BLOCK = re.compile(r"^(?:<!-- (slow|file: \S+) -->\n+)?```(\w*)\n(.*?)^```$", re.M | re.S)


def commands(block):
    lines = block.replace("\\\n", " ").splitlines()
    return [line for line in lines if line.strip() and not line.startswith("#")]


def run(command, folder, status=0):
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    result = subprocess.run(
        command, cwd=folder, env=os.environ | {"PATH": path}, capture_output=True, text=True
    )
    assert result.returncode == status, f"{command}\n{result.stdout}\n{result.stderr}"


def parse(line):
    assert subprocess.run(["bash", "-n", "-c", line]).returncode == 0, line
    words = shlex.split(re.split(r" [>|&]", line)[0], comments=True)
    if words[0] == "onesixth":
        get_command(build_app()).commands[words[1]].make_context(words[1], words[2:])


@pytest.mark.parametrize(
    "page", [page for page in PAGES if BLOCK.search(page.read_text())], ids=lambda page: page.name
)
def test_the_examples_work(page, tmp_path):
    for folder in ("docs/examples", "docs/witnesses"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    for marker, language, text in BLOCK.findall(page.read_text()):
        if marker.startswith("file: "):
            (tmp_path / marker.removeprefix("file: ")).write_text(text)
        elif language == "python":
            compile(text, page.name, "exec")
            if not marker:
                (tmp_path / "shown.py").write_text(text)
                run([sys.executable, "shown.py"], tmp_path)
        elif language == "sh":
            for line in commands(text):
                parse(line)
                # The README's set-up commands are run by CI itself.
                sets_up = line.startswith(("python3 -m venv", "uv "))
                if not (marker or sets_up or ("node " in line and not shutil.which("node"))):
                    status = re.search(r"# exit (\d+)$", line)
                    run(["bash", "-c", line], tmp_path, int(status[1]) if status else 0)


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
