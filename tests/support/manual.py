"""The tables of the manual, for tests that compare them with the code."""

import re
from pathlib import Path

ROOT = Path(__file__).parents[2]


def section(page, heading):
    text = (ROOT / "docs" / page).read_text("utf-8")
    return text.split(f"\n## {heading}\n")[1].split("\n## ")[0]


def table_rows(text):
    rows = [line for line in text.splitlines() if line.startswith("| ")][1:]
    return [[cell.strip() for cell in row.strip("|").split(" | ")] for row in rows]


def public_spec_names():
    return {
        f"onesixth_spec.{module.strip('`')}:{name}"
        for module, names, *_ in table_rows(section("api.md", "The spec"))
        for name in re.findall(r"`(\w+)`", names)
    }
