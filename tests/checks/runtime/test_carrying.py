"""A carried file behaves as the objects that it was made from do, or it is refused."""

import ast
import linecache
import runpy
import sys
from itertools import count
from types import ModuleType

import pytest

from onesixth import InputError
from onesixth.runtime.carrying import carried_file

_numbers = count()


def run_cells(*cells):
    """As IPython does it: the text is only in `linecache`, and each statement is compiled alone."""
    names = {"__name__": "__main__"}
    for cell in cells:
        file = f"<cell {next(_numbers)}>"
        linecache.cache[file] = len(cell), None, cell.splitlines(keepends=True), file
        for statement in ast.parse(cell).body:
            exec(compile(ast.Module([statement], []), file, "exec"), names)
    return names


def carried(function, reserved=()):
    return runpy.run_path(str(carried_file("test", {"f": function}, reserved)))


NOTEBOOKS = {
    "a constant changed since": ["N = 1\ndef f(x): return x + N", "N = 5"],
    "a list changed in place": ["N = [1]\ndef f(x): return x + sum(N)", "N.append(7)"],
    "a helper run again": ["def g(x): return 1\ndef f(x): return g(x)", "def g(x): return 2"],
    "an older helper kept": [
        "def g(x): return x + 1\nold = g",
        "def g(x): return 2 * old(x)\ndef f(x): return g(x), old(x)",
    ],
    "a default from before": ["N = 1\ndef f(x, n=N, *, m=N + 1): return x, n, m, N", "N = 9"],
    "a module in the same cell": ["import math\ndef f(x): return math.isqrt(x)"],
    "two closures": [
        "def by(n): return lambda x: n * x\na, b = by(2), by(3)\ndef f(x): return a(x), b(x)"
    ],
    "lambdas on one line": ["a, f, b = lambda x: 1, lambda x: 2, lambda x: 3"],
    "a lambda in a lambda": ["f = (lambda n: lambda x: x - n)(4)"],
    "a closure that hides a built-in": [
        "def by(max): return lambda x: x + max\ng = by(1)\ndef f(x): return max(g(x), 2)"
    ],
    "a built-in replaced": ["def f(x): return abs(x)", "def abs(x): return -7"],
    "recursion through a table": [
        "def g(x): return x and 2 + T['g'](x - 1)\nT = {'g': g}\ndef f(x): return T['g'](x)"
    ],
    "one list under two names": ["A = B = [1]\nC = [1]\ndef f(x): return A is B, A is C"],
    "a decorator": [
        "from functools import wraps\ndef twice(g):\n  @wraps(g)\n  def h(x): return g(g(x))\n"
        "  return h\n@twice\ndef f(x: int) -> int: return x + 1"
    ],
    "cache and partial": [
        "from functools import cache, partial\n@cache\ndef g(x, n): return x**n",
        "f = partial(g, n=2)",
    ],
    "constants": [
        "from fractions import Fraction\nfrom onesixth_spec.noiseless import Role\n"
        "from onesixth_spec.operations import Guess\nfrom onesixth_spec.readings import REPAIRED\n"
        "C = Fraction(1, 3), 0.1, {1}, frozenset(), (), (1,), Role.BOB, Guess('0', 2), REPAIRED\n"
        "def f(x): return C"
    ],
    "an enum and a named tuple": [
        "from enum import Enum\nfrom typing import NamedTuple\nclass Mood(Enum):\n  CALM = 4\n"
        "class Kept(NamedTuple):\n  n: int\n  mood: Mood = Mood.CALM\nFIRST = Kept(1)\n"
        "def f(x): return repr(Kept(x)), FIRST.mood is Mood.CALM"
    ],
}


@pytest.mark.parametrize("cells", NOTEBOOKS.values(), ids=NOTEBOOKS)
def test_the_file_computes_what_the_function_does(cells):
    function = run_cells(*cells)["f"]
    assert carried(function)["f"](3) == function(3)


def test_a_helper_does_not_take_a_reserved_name():
    function = run_cells("def rho(x): return -x\ndef f(x): return rho(x)")["f"]
    names = carried(function, reserved=["rho"])
    assert names["f"](3) == -3
    assert "rho" not in names


@pytest.mark.parametrize(
    ("cell", "problem"),
    [
        ("def f(x): return missing", "reads missing"),
        ("def f(x): return globals()['x']", "reads globals"),
        ("def f(x):\n  global N\n  N = x", "global statement"),
        ("def f(x):\n  import math", "import inside"),
        ("def g(n):\n  def f(x):\n    nonlocal n\n    n = x\n  return f\nf = g(1)", "assigns"),
        ("exec('def f(x): return x')", "no source"),
        ("def f(x): return f.n\nf.n = 1", "attribute n"),
        ("R = iter([1])\ndef f(x): return next(R)", "R .* list_iterator"),
        ("class C: n = 1\ndef f(x): return C.n", "C .* class"),
        ("class C:\n  def f(x): return x.__n\nf = C.f", "private name"),
        ("import enum\nclass C(enum.Enum):\n  A = 1\n  def __str__(_): return ''\nf = C", "class"),
        ("import collections\nf = collections.namedtuple('C', 'a')\nf.n = 1", "class"),
        ("def g(): return 1\nh = g\ndef f(x): return g() + h() + (lambda g: g)(x)", "two things"),
    ],
)
def test_what_cannot_be_carried_is_refused(cell, problem):
    with pytest.raises(InputError, match=problem):
        carried(run_cells(cell)["f"])


def test_a_text_that_is_not_the_functions_is_refused():
    function = run_cells("def f(x): return x + 1")["f"]
    linecache.cache[function.__code__.co_filename][2][0] = "def f(x): return x + 2"
    with pytest.raises(InputError, match="no source that matches"):
        carried(function)


def test_a_users_module_is_not_imported_afresh(monkeypatch):
    monkeypatch.setitem(sys.modules, "my_helpers", ModuleType("my_helpers"))
    with pytest.raises(InputError, match="module of your own"):
        carried(run_cells("import my_helpers\ndef f(x): return my_helpers.N")["f"])
