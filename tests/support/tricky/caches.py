"""Caches, which can hand out something else than their function gives."""

from support.subset_cases import cases_in

READ = cases_in("""
@functools.cache
def parts(n):
    return tuple(m * n for m in (1, 2))
def f(a):
    return sum(parts(a)), sum(parts(a))
---
@functools.cache
def same(n):
    return n
def f(a, q):
    return same(a), same(Fraction(a)), same(max(0, q))
---
@functools.lru_cache(maxsize=2, typed=True)
def first(x, *, y):
    return x
first(1, y=2), first(True, y=2)
def f(a):
    return first(a, y=0), first(Fraction(a), y=0)
---
@functools.lru_cache(maxsize=8)
def line(slope, start=0):
    return lambda n: start + slope * n
DOUBLE = line(2, start=1)
def f(a, b):
    return line(a)(b), line(2, start=1)(b), DOUBLE(b)
---
@functools.cache
def steps(n):
    return n if n < 2 else steps(n - 1) + steps(n - 2)
steps(30)
def f(a):
    return a + steps(4)
---
@dataclasses.dataclass(frozen=True)
class Box:
    n: int
    @functools.cached_property
    def parts(self):
        return [self.n, 1]
    @functools.cache
    def scaled(self, by):
        return self.n * by
def f(a, b):
    box = Box(a)
    return sum(box.parts), sum(box.parts), box.scaled(b), Box(b).scaled(2)
---
@functools.cache
def ones(text, word):
    return text.count("1") + len(word)
def f(s, h):
    return ones(s, h), ones("10", (1, 2))
---
def pair(n):
    return (m for m in (n, 1)), 0
def f(a):
    return sum(pair(a)[0]), sum(pair(a)[0])
---
TABLE = [1, 2]
TABLE.append(3)
def look(n, rows=[4, 5]):
    return TABLE[n] + rows[0] + look.shift
look.shift = 6
def f(a):
    return look(a)
""")

_CACHED_RESULTS = (
    "(m for m in (n, 1))",
    "map(abs, (n, 1))",
    "zip((n,), (1,))",
    "reversed((n, 1))",
    "(0, [iter((n, 1))])",
    "{1: enumerate((n, 1))}",
    "functools.partial(sum, iter((n, 1)))",
    "(lambda once: lambda: sum(once))(iter((n, 1)))",
    "tuple(map(iter, [(n, 1)]))",
)
_EQUAL_KEYS = (
    ("a", "Fraction(a)"),
    ("1", "True"),
    ("(1, a)", "(True, a)"),
    ("Level.ONE", "1"),
    ("Name.ONE", "'one'"),
    ("Point(a)", "(a,)"),
    ("Box(1)", "Box(True)"),
    ("frozenset({a})", "frozenset({Fraction(a)})"),
    ("tuple(n for n in (0, 1) if n > a)", "(True,)"),
)

REFUSED = [
    *(
        f"@functools.cache\ndef kept(n):\n    return {result}\n"
        "def f(a):\n    return kept(a) is None  # here"
        for result in _CACHED_RESULTS
    ),
    *(
        f"""Level, Name = enum.IntEnum("Level", "ONE"), enum.StrEnum("Name", "ONE")
Point, Box = typing.NamedTuple("Point", [("n", int)]), attrs.make_class("Box", ["n"], frozen=True)
@functools.cache
def first(x, y):
    return x
def f(a):
    return first({one}, 0), first({other}, 0)  # here"""
        for one, other in _EQUAL_KEYS
    ),
    *cases_in("""
def pair(n):
    return (m for m in (n, 1)), 0
@functools.cache
def kept(n):
    return pair(n)
def f(a):
    pair(a)
    return sum(kept(a)[0])  # here
---
class Box:
    def __init__(self, n):
        self.n = n
    @functools.cached_property
    def parts(self):
        yield self.n
def f(a):
    box = Box(a)
    return sum(box.parts), sum(box.parts)  # here
---
class Point(typing.NamedTuple):
    n: int
class Slim(Point):
    __slots__ = ()
    @functools.cached_property
    def twice(self):
        return 2 * self.n
def f(a):
    return Slim(a).twice  # here
---
@dataclasses.dataclass(frozen=True)
class Box:
    n: int = dataclasses.field(compare=False)
@functools.cache
def size(box):
    return box.n
def f(a):
    return size(Box(a))  # here
---
class Box:
    def __init__(self, n):
        self.n = n
    def __eq__(self, other):
        return True
    def __hash__(self):
        return 0
@functools.cache
def size(box):
    return box.n
def f(a):
    return size(Box(a))  # here
---
@functools.cache
def first(x, y):
    return x
def f(a):
    return first(a if a > 0 else a < 0, 0)  # here
---
@functools.cache
def first(x, y):
    return x
first(True, 0)
def f(a):
    return first(a, 0)  # here
---
SHIFT = 1
@functools.lru_cache(maxsize=4)
def shifted(n):
    return n + SHIFT
shifted(1)
SHIFT = 2
def f(a):
    return shifted(a)  # here
---
@functools.cache
def row():
    return [1]
row().append(2)
def f(a):
    return a + len(row())  # here
---
@functools.cache
def row():
    return [1]
def f(a):
    mine = row()
    mine.append(a)  # here
    return len(row())
---
def model(n):
    return n
@functools.wraps(model)
@functools.cache
def changed(n):
    return n + 1
def f(a):
    return changed(a)  # here
"""),
]
