"""Prints each runtime dependency of pyproject.toml pinned at its lower bound, for pip."""

import re
import sys
import tomllib
from pathlib import Path

project = tomllib.loads((Path(__file__).parents[1] / "pyproject.toml").read_text("utf-8"))
for dependency in project["project"]["dependencies"]:
    bound = re.match(r"([\w.-]+)\s*>=\s*([\w.]+)", dependency)
    if bound is None:
        sys.exit(f"pyproject.toml: the dependency {dependency!r} has no lower bound")
    print(f"{bound[1]}=={bound[2]}")
