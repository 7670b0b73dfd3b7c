"""A class name means one thing in the harness."""

import ast
from collections import defaultdict
from pathlib import Path

import onesixth

HARNESS = Path(onesixth.__file__).parent


def test_no_class_name_is_defined_twice():
    homes = defaultdict(list)
    for path in sorted(HARNESS.rglob("*.py")):
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.ClassDef):
                homes[node.name].append(path.relative_to(HARNESS).as_posix())
    assert "InputError" in homes
    assert {name: paths for name, paths in homes.items() if len(paths) > 1} == {}
