"""A class name means one thing. Only the spec and the implementation may have twins."""

import ast
from collections import defaultdict

from support.manual import ROOT


def test_no_class_name_is_defined_twice():
    homes = defaultdict(list)
    for folder in ("checks", "impl", "spec"):
        for path in sorted((ROOT / folder).rglob("*.py")):
            for node in ast.walk(ast.parse(path.read_text("utf-8"))):
                if isinstance(node, ast.ClassDef):
                    homes[node.name].append(path.relative_to(ROOT))
    assert "InputError" in homes
    clashes = [
        f"{name}: {', '.join(map(str, paths))}"
        for name, paths in homes.items()
        if len(paths) > 1 and [path.parts[0] for path in paths] != ["impl", "spec"]
    ]
    assert not clashes, "\n".join(clashes)
