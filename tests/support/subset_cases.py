"""Small functions for the symbolic evaluator. `against_python.DOMAINS` has their parameters."""


def cases_in(text):
    """Each is a lambda on one line, or a few lines that define `f` and end at a line of dashes."""
    blocks = (block.strip() for block in text.split("\n---\n"))
    return [c for b in blocks for c in (b.splitlines() if b.startswith("lambda") else [b])]


EXACT = cases_in("""
lambda a, b: (a // b, a % b, divmod(a, -3), a % 2, (a - b) % 2, a * b % 2, -a % 2)
lambda a, q: (q // 2, q % Fraction(2, 3), a // q, a / q, q**-2, q**0, a**0)
lambda q: (round(q), int(q), math.floor(q), math.ceil(q), math.trunc(q), abs(q), +q)
lambda a, c: (c + c, -c, +c, ~a, c * a, c & (a > 0), c | (a > 0), c ^ (a > 0), abs(c), int(c))
lambda a, c: (c == a, c is True, a is True, c is None, isinstance(c, int), type(a) is bool)
lambda a, q: (min(a, q), max(q, a), min(True, a), max([a, q], key=abs), a or q, a and q)
lambda a: (2 * a // 2, 4 * a // -2, 3 * a // 2, a >> 1, a << 2, a & 3, (a % 2) ^ 1, a.numerator)
lambda a: (Fraction(1, 2) ** a, 2 ** abs(a), 1 << a)
lambda q: (q < 0.5, q == 0.5, q <= 1 / 3, q < math.inf, -math.inf < q, q == math.inf)
lambda a, b: (a != 0 and 6 // a, b == 0 or 6 // b, 0 < b < 6 // b)
lambda a: (any(6 // n > 1 for n in (2 + a * a, a)), all(n > 0 and 1 // n for n in (a, a - 1)))
lambda a, c: (c or a, min(c, a))
lambda a: next(6 // n for n in (a, 0) if n >= 0)
lambda a: 3 in (6 // n for n in (2, a))
lambda a: (a in range(-3, 5, 2), a in range(4, -3, -3), 2 in range(a), len(range(a)), range(a)[1])
lambda a, b: ((1, 2, 3)[a:b], [1, 2, 3][a:], "a<c"[a:b], (4, 5, 6)[a])
lambda a: ("ab" * min(a, 2), min(a, 2) * (0,), sum(range(min(a, 3))))
lambda a, b: ({a, b, 1} == {1, 2}, len({a, b}), sorted({a, b} - {1}))
lambda a, b: ({a} <= {1, b}, {a, 1} < {1, b}, {a, b} >= {1}, {a, b} > {a})
lambda a, b: (sorted({a} | {b}), sorted({a, 1} & {b}), max({a, b}), sum({a, b}))
lambda a, b: (len({a: 1, b: 2}), list({a: 1, b: 2, 0: 3}.items()), {**{a: 1}, 1: 2}[b])
lambda a, c: ({"x": a} if c else {"x": 1}, {1: a} == {1: 2}, dict(x=a) | {"y": 1})
lambda a: {a: 1}.get([a])
lambda a: {(a, [1])}
lambda a, b: (sorted([a, b, 0], key=abs), sorted((a, b, 1), reverse=True), [a, b] < [b])
lambda a, b: (list(zip((a, b), "xyz")), list(map(max, (a, b), (1, 1))), list(filter(None, (a, b))))
lambda a: list(zip((a,), (1, 2), strict=True))
lambda a: (list(itertools.product((a, 1), repeat=2)), list(itertools.chain([a], (1,))))
lambda a: (math.prod((a, 2)), functools.reduce(operator.sub, (a, 1, 2)), operator.lt(a, 1))
lambda a: (operator.itemgetter(1)((0, a)), functools.partial(min, 2)(a), pow(a, 2))
lambda a: list(enumerate((n for n in (1, 2, 3) if n != a), a))
lambda a: min(a, 1, default=0)
lambda a: 2 * [*range(250), *range(250), *range(250)][a * 100] * a
lambda a: [m for n in (1, 2, 3) if (m := n - a) > 0]
lambda c: (str(c), str(int(c)), f"{int(c)}.{'x' if c else 'yz'}", int("1" if c else "0"))
lambda c: (".".join(x for x in "abc" if c or x != "a"), ("a" if c else "B").upper())
lambda c: (1 if c else None) + 1
lambda a: (str(a % 3), math.gcd(a % 4, 6), "<" * (a % 2) + "." * (2 - a % 2))
lambda u, a: u + "<" * (a % 3) + "." * (2 - a % 3)
lambda c: (x for x in (1 if c else ())) is None
lambda c: ((1,) if c else [1]) + (2,)
lambda s: (len(s), bool(s), s + "1", s[:-1], s[:-2], s.count("1"), s.count("0"), "1" in s, s * 0)
lambda s: (s[-2:], s[-3:-1], s[1:], s[1:3], s[:2], s[-1:0], s[-2:] == "10", s[-1:] in "0")
lambda s, a: (s[:a], s[a:], s[a : a + 2], s[a:-1])
lambda s, a: s[a]
lambda s, a: ((s + "1")[a], (s + "0")[:a], (s + "1").count("1"), (s + "1")[:-1], "<" + s[-1:])
lambda s: ([at for at, bit in enumerate(s[:2]) if bit == "1"], s[-3:][::-1], s[-1:] + s[-2:])
lambda a, b: ([n for n in (1, 2) if n > a] == [n for n in (2, 3) if n < b], (a, 1).index(b))
lambda s: (s[-1], s[0], s[:2][-1], s[1:][0])
lambda s, t: (s == t, s.startswith(t), s.endswith("01"), s == "<", s[-1:] == t, s if t else "1")
lambda s: (s.startswith(("11", "0")), s.startswith("1<"), s.endswith(""), f"{s}1", str(s))
lambda s: (sum(int(bit) for bit in list(s[:2])), [bit for bit in s[:3]], s[-2:].count("1"))
lambda u: (len(u), u[-1], u[:-1], u + "<", u[-2:], u[-3:-1], u.endswith(".."), u[len(u) - 1 :])
lambda u: (u == "0<", u.startswith("0."), (u + "1").startswith(u), u.startswith(u + "1"))
lambda u, a: u[a]
lambda h: (h + (1,), h[-2:], h[-3:-1], h == (0, 1), bool(h), h[-1] + 1, type(h) is tuple)
lambda h: h.endswith("0")
---
def f(a):
    total = 0
    for n in range(5):
        if n == a:
            break
        if n == a - 2:
            continue
        total += n
    else:
        return -total
    return total
---
def f(a):
    a, steps = min(a, 4), 0
    while a > 0:
        a, steps = a - 2, steps + 1
    return a, steps
---
def f(a):
    total = 0
    for n in range(200):
        if n == a:
            total += n + 1
    return total, any(n == a for n in range(200))
---
def apply(g):
    return g()
def f(c):
    g = lambda: x
    if c:
        x = 1
        y = apply(g)
    else:
        x = 2
        y = apply(g)
    x = 3
    return y, apply(g)
---
def make(c):
    x = 0
    found = [(x for _ in "a") for _ in "b"][0]
    if c:
        x = 1
        return found
    x = 2
    return found
def f(c):
    return list(make(c))
---
def f(a):
    k = 1
    numbered, zipped = enumerate(k for _ in "a"), zip((k for _ in "a"), "b")
    k = a
    return list(numbered), list(zipped)
---
y = 7
def g(a, *, key=lambda y: y, b=2):
    return key(a) + y + b
def f(a):
    return g(a)
---
first, second = (lambda a: a + 1), (lambda a: a + 2)
curried = lambda a: lambda b: a - b
def f(a):
    return first(a), second(a), curried(a)(1)
---
def g(x, /, y=2, *rest, z=3, **named):
    return x, y, rest, z, named
def f(a, c):
    return g(a, z=a, x=1), g(*(1, 2, a), **{"w": a}), g(a, y=1, **{"y": 2}) if c else 0
---
def doubled(g):
    @functools.wraps(g)
    def wrapper(*values):
        return 2 * g(*values)
    return wrapper
@doubled
@functools.cache
def g(n):
    return n + 1
def f(a, c):
    return g([a]) if c else g(a)
---
def evens(n):
    for each in range(4):
        if each > n:
            return
        if each % 2 == 0:
            yield each
def f(a):
    return tuple(evens(a))
---
def f(a, b):
    row = [0] * 3
    row[a] = 5
    row.extend((b, 1))
    row += (2,)
    row.reverse()
    seen = set()
    seen.add(b)
    table = {"k": 1}
    table["k"] += a
    table.update(j=b)
    copy = row
    return copy, 1 in seen, table
---
def f(a, c):
    first, *middle, last = (1, 2, 3, a) if c else (a, 2)
    return first, middle, last
---
@dataclasses.dataclass(frozen=True)
class Box:
    size: int
    note: int = dataclasses.field(default=0, compare=False)
    scale: object = abs
def f(a, b):
    box = dataclasses.replace(Box(1), size=a, note=b)
    return box == Box(a), box == Box(b), box.scale(a)
---
def double(n):
    return 2 * n
@dataclasses.dataclass
class Box:
    scale: object = double
def f(a):
    return Box().scale(a)
---
@attrs.frozen
class Box:
    size: int = attrs.field(converter=abs)
    twice: int = attrs.field()
    @twice.default
    def _twice(self):
        return 2 * self.size
    @size.validator
    def _small(self, _field, value):
        if value > 3:
            raise ValueError
def f(a):
    return Box(a), attrs.evolve(Box(1), size=a)
---
class Point(typing.NamedTuple):
    x: int
    y: int = 0
def f(a, c):
    point = Point(a) if c else Point(1, a)
    return point._replace(y=2), point.x, point[1], point == (1, 1), point.count(1)
---
class Scaled:
    unit = 3
    def __init__(self, by):
        self.by = by * self.unit
    def __call__(self, n):
        return self.by * n
def f(a, b):
    import types
    from math import floor as down
    print(f"{a}", b)
    return Scaled(a)(b), types.SimpleNamespace(n=a).n, down(a), getattr(Scaled(b), "by")
---
class Case(enum.StrEnum):
    ONE, TWO = "1", "2.1"
def f(s, c):
    case = Case.ONE if c else Case("2.1")
    return case.startswith("2"), case.value, case == s, case is Case.ONE, [x.name for x in Case]
---
@attrs.frozen
class Box:
    size: int
    name: str = ""
def f(a, c):
    n = None
    match Box(a) if c else (a, [1]) if a else None:
        case Box(0) | None:
            return "zero"
        case Box(size=n) if n > 2:
            return n
        case (1 | 2 as n, [m]):
            return n + m
    return "other", n
---
def f(a):
    if a > 0:
        x = 1
    assert a != 2, "two"
    return x
---
def f(a):
    if a > 0:
        if a == 1:
            return "one"
    return 6 // (a - 1)
---
@attrs.frozen
class Box:
    size: int
    @classmethod
    def of(cls, size):
        return cls(size)
TABLE = {Box(1): 5}
look, size, least = TABLE.get, operator.attrgetter("size"), functools.partial(min, 2)
def f(a, c):
    box = Box.of(a) if c else Box(1).of(2)
    return box, look(box), size(box), least(a), (box if a else None) or 0, f"{c!r}"
---
def factorial(n):
    return 1 if n < 2 else n * factorial(n - 1)
def f(a):
    return factorial(a) + factorial(6)
""")
"""The terms allow Python's outcome and no other."""

LOOSE = cases_in("""
lambda s: (all(bit == "1" for bit in s), any(s[i] == "0" for i in range(1, len(s))))
lambda s: all(s[i + 1] == "1" for i in range(len(s)))
lambda s, t: next((i for i, (x, y) in enumerate(zip(s, t)) if x != y), -1)
lambda s, t: sum(x != y for x, y in zip(s, t))
lambda u: (u.count("<"), "." in u, any(edge == "1" for edge in u), len(u[:-3]))
lambda u, v: (u == v, u + "." == v, u[:-1] == v)
lambda a: Fraction(2, 3) ** (9 * a)
lambda s, c: any(bit == "1" for bit in (s if c else None))
---
def f(u, c):
    count = 0
    for edge in u + "<" if c else u:
        count += edge == "<"
    return count
---
def f(u):
    depth, text = 0, ""
    for at, edge in enumerate(u):
        depth += 1 if edge in "01" else -1
        text = text + edge if edge in "01" else text[:-1]
        assert depth > -2 or at > 1
    return depth, text
""")
"""The terms allow Python's outcome, and perhaps others."""

REFUSED = [
    (hint, source)
    for hint, text in {
        "the float 0.5": "lambda q: q * 0.5\nlambda a: a + 1 / 2\nlambda a: Fraction(a, 0.5)",
        "write Fraction(a, b)": "lambda a: a / 2",
        "which gives a float": "lambda q: float(q)\nlambda q: math.sqrt(q)",
        "a negative power": "lambda a: 2**a\nlambda a: a**-1",
        "an exponent": "lambda q: q ** Fraction(1, 2)",
        "the float nan": "lambda a: [math.nan] == [a]",
        "use ==": "lambda a, b: a is b\nlambda a: (a,) is (a,)",
        "whose order is not fixed": "lambda a: [x for x in {'p', 'q'}][a]",
        "a loop whose length is not known": "lambda a: [n for n in range(a)]\nlambda s: list(s)",
        "outside the pass": "lambda a: [g() for g in [lambda: n for n in (a, 1)]]",
        "the method pop": "lambda a: [a].pop()",
        "second use of one generator": """
def total(items):
    return sum(items)  # here
def f(a):
    items = (n for n in (a, 1))
    return total(items), total(items)
---
def f(a):
    items = reversed((a, 1))
    return list(items), list(items)  # here
---
def f(s):
    items = enumerate(s)
    return any(i for i, _ in items), any(i for i, _ in items)  # here
""",
        "changing what a running generator reads": """
def f(a):
    k = a
    def twice():
        yield k
        yield k
    for n in twice():  # here
        k += 1
    return n
""",
        "in place": """
def f(a):
    row = [1]
    other = row
    row.append(a)  # here
    return other
---
def f(a):
    first = {1}
    second = first
    second |= {a}  # here
    return a in first
---
SEEN = []
def f(a):
    SEEN.append(a)  # here
    return len(SEEN)
---
def g(n, memo={}):
    memo[n] = 1  # here
    return len(memo)
def f(a):
    return g(a)
---
def f(a):
    row, rows = [], []
    for n in (a, 1):
        row.append(n)  # here
        rows = [*rows, row]
    return rows
---
def f(a):
    row = [a]
    for n in row:
        if len(row) < 3:
            row.append(n)  # here
    return row
---
def list(row):
    return row
def f(a):
    first = [1]
    second = list(first)
    second.append(a)  # here
    return first
""",
        "in a loop of unknown length": """
def f(u):
    edges = []
    for edge in u:  # here
        edges.append(edge)
    return len(edges)
""",
        "keeps no state": """
count = 0
def f(a):
    if a > 99:
        global count  # here
    count = a
    return a
---
def f(a):
    def bump():
        nonlocal a  # here
        a += 1
    bump()
    return a
""",
        "assigning to": """
class Counter:
    def __init__(self):
        self.n = 0
    def bump(self):
        self.n += 1  # here
COUNTER = Counter()
def f(a):
    COUNTER.bump()
    return a
---
class Counter:
    def __init__(self, n):
        self.n = n  # here
COUNTER = Counter(0)
def f(a):
    COUNTER.__init__(a)
    return a
""",
        "calling": """
import random
def f(a):
    return a + random.randint(0, 1)  # here
---
import time
def f(a):
    return a < time.time()  # here
""",
        "next of this value": """
CALLS = itertools.count()
def f(a):
    return a + next(CALLS)  # here
""",
        "of its own": """
import collections
TABLE = collections.defaultdict(int)
def f(a):
    return TABLE[a]  # here
""",
        "its own __add__": """
class Odd(int):
    def __add__(self, other):
        return 0
VALUES = (Odd(1),)
def f(a):
    return VALUES[0] + a  # here
""",
        "== on an object": """
import decimal
ONE = decimal.Decimal(1)
def f(a):
    return a == ONE  # here
---
def make():
    return lambda: 0
def f(a):
    return make() == make()  # here
""",
        "compare its fields": """
@attrs.frozen
class Box:
    size: int = attrs.field(eq=abs)
def f(a):
    return Box(a) == Box(1)  # here
""",
        "with `if` beforehand": """
def f(a):
    try:  # here
        return 1 // a
    except ZeroDivisionError:
        return 0
""",
        "recursion": """
def fibonacci(n):  # here
    return n if n < 2 else fibonacci(n - 1) + fibonacci(n - 2)
def f(a):
    return fibonacci(a + 20)
""",
        "check the arguments": """
def f(a):
    row = []
    if a > 0:
        return 1
    row.append()  # here
    return 0
""",
        "many passes": """
def f(a):
    while a < 40:  # here
        a += 1
    return a
""",
    }.items()
    for source in cases_in(text)
]
"""Words of the message, and a function. It must name a line that is marked, if there is one."""
