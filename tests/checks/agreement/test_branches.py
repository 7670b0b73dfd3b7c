import sys

import pytest

from onesixth.agreement.branches import BranchWatch

LONG = "def f(x):\n    if x:\n" + "        x += 1\n" * 200 + "    return x"


def unreached(text, *arguments):
    scope, watch = {}, BranchWatch(lambda frame: frame.f_code.co_filename == "mine.py")
    exec(compile(text, "mine.py", "exec"), scope)
    before = sys.gettrace()
    for argument in arguments:
        with watch.watching():
            scope["f"](argument)
    assert sys.gettrace() is before
    return [str(each) for each in watch.unreached]


@pytest.mark.parametrize(
    ("text", "arguments"),
    [
        ("f = lambda x: x > 0 and x > 5", [0, 1]),
        ("f = lambda x: x > 0 or x > -5", [0, 1]),
        ("f = lambda x: 1 if x else 2", [0, 1]),
        ("f = lambda x: 1 if x is None else 2", [None, 1]),
        ("f = lambda x: 0 < x < 5", [0, 1]),
        ("f = lambda x: sum(1 for each in [x] if each)", [0, 1]),
        ("def g(x):\n    return x or 1\nf = lambda x: g(x)", [0, 1]),
        (LONG, [0, 1]),
    ],
    ids=range(8),
)
def test_each_side_of_a_guard_is_a_branch_of_its_own(text, arguments):
    assert [len(unreached(text, each)) for each in arguments] == [1, 1]
    assert unreached(text, *arguments) == []


def test_a_branch_is_named_by_its_guard_and_by_where_it_leads():
    text = "def f(x):\n    if x:\n        return 1\n    return 2"
    assert unreached(text, 0) == ["mine.py, line 2 to 3"]
    assert unreached(text, 1) == ["mine.py, line 2 to 4"]
