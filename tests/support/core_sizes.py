"""The manual's table of what is trusted, and the files of the core that each row covers."""

import re
from collections import Counter

from support.manual import ROOT

CORE = ROOT / "checks" / "onesixth" / "core"


def rows():
    """The lines that each row states, by the files and folders that it names."""
    text = (ROOT / "docs" / "method.md").read_text("utf-8")
    table = text.partition("| In `core/` |")[2].partition("\n\n")[0]
    found = re.findall(r"^\| (`.*?`) \| ([\d,]+) \|", table, re.MULTILINE)
    return {tuple(re.findall(r"`(.*?)`", names)): int(n.replace(",", "")) for names, n in found}


def lines_by_row():
    """A file belongs to the row that names it most exactly. One that no row names goes to ()."""
    lines = Counter()
    for path in sorted(CORE.rglob("*.py")):
        if (name := path.relative_to(CORE).as_posix()) != "__init__.py":
            fits = [(len(each), row) for row in rows() for each in row if name.startswith(each)]
            lines[max(fits, default=(0, ()))[1]] += len(path.read_text("utf-8").splitlines())
    return lines
