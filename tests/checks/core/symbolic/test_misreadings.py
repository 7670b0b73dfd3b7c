"""Each switch in `support.misreadings` must bring its misreading about."""

import sys

import pytest

from support.against_python import allows_the_pick, disagreement
from support.misreadings import MISREADINGS

PROGRAMS = {
    "extend-guarantee": """
        def f(a):
            row = [a]
            row.extend(len(row) for _ in "xyz")
            return row
    """,
    "cached-generator": """
        @functools.cache
        def around(n):
            yield n - 1
            yield n + 1
        def f(a):
            return list(around(a)), list(around(a))
    """,
    "cached-equal-keys": """
        @functools.cache
        def first(x, y):
            return x
        def f(a):
            return first(a, 0), first(Fraction(a), 0)
    """,
    "dataclass-setattr": """
        @dataclasses.dataclass
        class Doubled:
            n: int
            def __setattr__(self, name, value):
                self.__dict__[name] = 2 * value
        def f(a):
            return Doubled(a).n
    """,
    "private-name-proved": """
        __STEP = 2
        class Walker:
            def after(self, n):
                return n + __STEP
        def f(a):
            return Walker().after(a)
    """,
    "inner-annotation": """
        def f(a):
            def same(n: Number):
                return n
            return same(a)
    """,
    "set-intersection": "lambda a: max({a, 7} & {Fraction(a)})",
}
PICK = "lambda items: sorted((n, sign) for n in items for sign in (1, -1))[0]"


def is_misread(name):
    if name == "sorted-candidates":
        return not allows_the_pick(PICK)
    return disagreement(PROGRAMS[name]) is not None


@pytest.mark.parametrize("name", MISREADINGS)
def test_a_switch_brings_about_its_misreading_and_leaves_no_trace(name):
    if name == "inner-annotation" and sys.version_info >= (3, 14):
        pytest.skip("this Python does not evaluate annotations")
    assert not is_misread(name)
    with pytest.MonkeyPatch.context() as monkeypatch:
        MISREADINGS[name](monkeypatch)
        assert is_misread(name)
    assert not is_misread(name)
