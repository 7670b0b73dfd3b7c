"""The parts of the layout that import-linter cannot see."""

import re

import pytest

from support.manual import ROOT


def test_no_import_hides_in_a_string():
    hidden = re.compile(r"""(import_module|__import__|resolve_name)\(\s*f?["'](onesixth|\.)""")
    sources = [path for top in ("spec", "impl", "checks") for path in (ROOT / top).rglob("*.py")]
    assert sources
    assert [path.name for path in sources if hidden.search(path.read_text("utf-8"))] == []


@pytest.mark.parametrize(
    ("tests", "package", "others"),
    [("checks", "checks/onesixth", {"stored"}), ("impl", "impl/onesixth_impl", set())],
)
def test_each_folder_of_tests_is_named_after_a_layer(tests, package, others):
    folders = {path.parent.name for path in (ROOT / "tests" / tests).glob("*/test_*.py")}
    layers = {path.parent.name for path in (ROOT / package).glob("*/__init__.py")}
    assert folders - layers == others
