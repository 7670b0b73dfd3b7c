"""Expressions that Python evaluates once, and that are easy to evaluate twice or never."""

from support.subset_cases import cases_in

READ = cases_in("""
def f(a):
    at = 0
    row = [0, 0, 0]
    row[(at := at + 1)] += a
    return row, at
---
def f(a):
    keys = iter((1, 2))
    table = {1: a, 2: 0}
    table[next(keys, 0)] += 1
    return table
---
def f(a):
    row = [1, 2]
    at = 0
    row[at] += (at := 1) + a
    return row
---
def f(a):
    if a > 2:
        def same(n: Absent):
            return n
    return a
---
def f(a):
    def same(*rest: int, k: typing.Absent = 1, **named: int):
        return k
    return same()
---
def f(a):
    def same(n) -> 6 // a:
        return n
    return same(a)
---
def f(a):
    def same(n: int[str]):
        return n
    return same(a)
---
def f(a):
    def same(n: "Box" | None):
        return n
    return same(a)
---
from collections.abc import Callable, Iterable
T = typing.TypeVar("T")
class Box(typing.Generic[T]):
    pass
def f(a):
    def same(n: int | None, g: Callable[[T], "Absent"] = abs, *rest: tuple[Box[int], ...]) -> T:
        return n
    def other(n: typing.Optional[Iterable[Fraction]], k: typing.Literal["0", 1]) -> typing.Any:
        return n
    kept: Absent = same(a)
    unset: Absent
    return other(kept, 1)
---
def f(a):
    if a > 0:
        print(10**5000)
    return a
---
LIMIT = 1
def f(a):
    if a > 9:
        unused = lambda n=(LIMIT := 2): n
    return LIMIT
---
def f(a):
    same = lambda n=(k := a): n
    return same() + k
---
def f(a):
    import os.path as path, collections.abc
    from math import floor, ceil as up
    return path.sep, isinstance((a,), collections.abc.Sequence), floor(a) + up(a)
---
def f(a):
    if a > 0:
        import no_such_module
    return a
---
import builtins, types
def look(n):
    import limits
    from limits import most
    return limits.most + most + len(n)
LIMITS = types.SimpleNamespace(most=3)
own = vars(builtins) | {"__import__": lambda *_: LIMITS, "len": abs}
look = types.FunctionType(look.__code__, {"__name__": "mine", "__builtins__": own})
def f(a):
    return look(a)
""")

REFUSED = cases_in("""
def f(a):
    table = {}
    table[6 // a]: int  # here
    return a
---
def f(a):
    from math import absent  # here
    return a
---
def f(a):
    k = 1
    return dict(*([(1, k)] for _ in "p"), n=(k := a))  # here
---
ENDS = slice(0, 1)
def f(a):
    return (a, 1)[ENDS]  # here
---
lambda a: all(items=[a])
lambda a: functools.partial(a) is None
lambda a: getattr(Fraction(1, 2), ("numerator",))
lambda s: s.startswith((("1",),))
lambda s: any(bit == key for bit, key in zip(s, {0: "1", 1: "0"}))
""")
