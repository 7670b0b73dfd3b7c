"""A Hypothesis strategy for programs that mix laziness, mutation, caches and classes.

`python -m support.stateful_programs SECONDS [SEED]`, run in `tests/`, compares the evaluator with
Python on them for that long.
"""

import contextlib
import io
import re
import sys
import time
import warnings
from collections import Counter
from itertools import count

from hypothesis import HealthCheck, Phase, given, seed, settings
from hypothesis import strategies as st

from support.against_python import refusals

# In a form, `$X` is filled with a form of kind X, and ` | ` starts a line of an indented block.
# I: an int. N: a number of any type. B: a truth value. L: a list. G: a lazy value. T: a set.
# K: a step of a generator function. S: a statement. Forms after `!` are often refused.
FORMS = {
    "I": """
        x ; a ; $I + $I ; $I - 1 ; $I if $B else $I ; len(row) ; row[-1] ; row[0] ; sum($G)
        max($G, default=$I) ; next($G, $I) ; table.get($I, $I) ; len(table) ; len($T) ; late()
        Box($I).n ; Box($I).twice ; box.n ; box.scaled($I) ; sum(box.parts) ; Box.unit ; 6 // $I
        sum(kept($I)) ; min($L, key=lambda i: i % 2, default=0) ; (y := $I) ; y ; Level.HIGH.value
        functools.reduce(operator.sub, $G, 0) ; sum(each() for each in $F) ; len(str(Level.LOW))
        ! next($G) ; sum(lazy) ; sum(SHARED) ; kept.calls ; len(f"{Level.HIGH}") ; box.missing
    """,
    "N": """
        $I ; $B ; Fraction($I) ; Level.LOW ; same($N, 0) ; alone($N) ; max($T, default=0)
        min($N, $N) ; next(iter({$N: 0, $N: 1})) ; sorted([$N, $N])[0]
        ! min((n % 2 or False for n in $T), default=0) ; same(Box($I), 0).n ; same(($N,), 0)[0]
    """,
    "B": """
        c ; x > 0 ; $I < $I ; $I in $G ; $I in row ; $I in seen ; $I in table ; $B and $B
        any(i > $I for i in $G) ; all($G) ; $L == $L ; not $B ; isinstance(box, Box)
        ! Box($I) == box ; Box($I) != box ; bool(box) ; box in {Box($I)} ; made($I) == made($I)
    """,
    "L": "[$I, $I] ; list($G) ; row[:] ; sorted($G) ; [*$G, $I] ; [i for i in $G if $B] ; row[1:]",
    "G": """
        ($I for i in $L) ; (i + $I for i in $G) ; (i for i in $G if i != $I) ; iter($L)
        (i + j + $I for i in (0, 1) for j in $G) ; (j for i in $L for j in (i, x) if $B) ; inner()
        map(lambda i: i + x, $G) ; filter(lambda i: i > x, $G) ; outer($I) ; reversed($L)
        itertools.chain($G, $G) ; (i + j for i, j in enumerate($G)) ; iter(kept($I))
        (i - j for i, j in zip((1, 2, x), ($I for _ in "pq")))
        map(max, (x, 1), (y for _ in "pqr"))
        (j - i for i, j in itertools.pairwise($I for _ in "pqr")) ; iter(box.parts)
        (sum(p) for p in itertools.product($G, (x,))) ; (len(row) for _ in "pq")
        (len(table) for _ in "pq") ; (row[-1] + 1 for _ in "pq")
        ! lazy ; (i for i in $G for i in (i, 1))
    """,
    "F": """
        (lambda: i for i in $L) ; [lambda i=i: i for i in $L] ; [late, lambda: y]
        ! [lambda: i for i in $L] ; getters($I) ; list(getters($I))
    """,
    "T": "{$N, $N} ; $T & $T ; $T - $T ; ($T).copy() ; set($G) ; {$N} ; {1, x} ; set(seen)",
    "K": """
        yield $I ; yield n ; if $B: | yield n + 1 ; n = n + 1 ; if $B: | return ; yield 6 // n
        for i in (1, 2): | yield i * n ; assert n != 2
    """,
    "S": """
        x = $I ; x += $I ; y = $I ; lazy = $G ; row.append($I) ; row.extend($G) ; row += $G
        row[0] += $I ; row[(y := y + 1) % 1] += y ; row.reverse() ; row.sort() ; seen.add($I)
        table[$I] = $I ; table.update((i, $I) for i in $G) ; table[0] += $I ; box = Box($I)
        out += ($N,) ; out += ($I, $B) ; out += tuple($G) ; out += (sorted($T),) ; x, y = $I, $I
        for y in $G: | $S | out += (y,) ; for y in $G: | x += 1 | if $B: break ; if $B: | $S
        for y in $G: | row.append(y) ; for y in $G: | x = y + 1 | out += (x,) ; print(x, row)
        for each in $F: | x += each() ; def helper(n: $A = $I) -> $A: | return n ; seen &= set($G)
        row.extend(row[-1] + i for i in $G) ; table.update((len(table), i) for i in $G)
        out += (sum(kept(x)), box.scaled(x), sum(box.parts)) ; out += (same(x, 0), alone($N))
        out += (sorted({x, $N} & {Fraction(x), $N}),) ; out += (Box($I).n, Box(y).unit)
        ! out += (same(Fraction(x), 0), same(x, 0)) ; def helper(n: Absent): | return n
        print(box) ; out += tuple(lazy) ; other = row ; box.n = $I ; SHARED.append($I)
    """,
    "A": "int ; list[int] ; Box ; typing.Optional[Box] ; 'Absent' ; $I ! Absent ; int[x]",
}
LEAVES = {
    "I": "a ; b ; x ; y ; 1 ; 0 ; len(row)",
    "N": "a ; x ; c ; 1 ; True ; Fraction(1) ; Fraction(a)",
    "B": "c ; x > 0 ; a < y",
    "L": "[a, b] ; [1, 2] ; row[:2]",
    "G": "iter((a, 1)) ; (x for _ in 'pq') ; inner() ; outer(b)",
    "F": "[late]",
    "T": "{a} ; {1, Fraction(b)} ; {c}",
    "K": "yield n",
    "S": "x += 1 ; y = x ; row.append(x)",
    "A": "int",
}
CACHES = """
    @functools.cache ; @functools.lru_cache(maxsize=2) ; @functools.lru_cache(typed=True)
    @(lambda function: function)
"""
SEQUENCES = """
    return (n, 1) ; return [n, n] ; return tuple(i + n for i in (0, 1)) ; return sorted({n, 1})
    ! yield n ; return (i for i in (n, 1)) ; return map(abs, (n, 1)) ; return iter([n])
"""
CLASSES = {
    "@dataclasses.dataclass": "n: int",
    "@dataclasses.dataclass(frozen=True)": "n: int ! n: int = dataclasses.field(compare=False)",
    "@attrs.define(slots=False, on_setattr=attrs.setters.NO_OP)": """
        n: int ; n: int = attrs.field(converter=abs)
    """,
    "@attrs.frozen(slots=False)": """
        n: int ; n: int = attrs.field(validator=lambda self, field, n: 1 // (n - 3))
        ! n: int = attrs.field(eq=abs)
    """,
    "@(lambda cls: cls)": "def __init__(self, n): | self.n = n",
}
MEMBERS = """
    pass ; def __len__(self): | return 0 ; def __bool__(self): | return self.n > 0
    def __post_init__(self): | assert self.n != 4
    def __attrs_post_init__(self): | assert self.n < 5
    def __str__(self): | return str(1 // (self.n - 1)) ; def __repr__(self): | return "box"
    def __eq__(self, other): | return True ; def __ne__(self, other): | return False
    def scaled(self, by): | return by * __SCALE ; def scaled(self, __by): | return __by + self.n
    ! def __setattr__(self, name, value): | self.__dict__[name] = value + 1
    def __getattr__(self, name): | return 3 ; unit = Counted() ; n = property(lambda self: 2, max)
"""
LEVELS = """
    pass ; def __str__(self): | return self.name
    ! def __str__(self): | SHARED.append(1) | return "x" * len(SHARED)
    def __format__(self, form): | raise RuntimeError ; def __bool__(self): | return False
"""
RISK = 8
"""One choice in so many is made among the forms that are often refused."""

TEMPLATE = """
SHARED, __SCALE = [1, 2], 2
class Counted:
    def __get__(self, owner, cls):
        SHARED.append(0)
        return len(SHARED)
class Level(enum.IntEnum):
    LOW, HIGH = 1, 2
{level}
{decorator}
class Box:
{field}
    unit = 1
    def scaled(self, by):
        return self.n * 2 + by
    @{property}
    def twice(self):
        return 2 * self.n
    @{property}
    def parts(self):
        n = self.n
{parts}
{member}
{kept_cache}
def kept(n):
{kept}
kept.calls = 0
{same_cache}
def same(first, second):
    return first
{alone_cache}
def alone(first):
    return first
def made(n):
    return (Box(n),)
def getters(n):
    for i in (n, 1):
        yield lambda: i
def outer(n):
    yield n
    if n > 1:
        yield 6 // (n - 2)
def f(a, b, c):
    x, y, out, lazy, box = a, b, (), iter(()), Box(1)
    row = [b]
    seen = set()
    table = {{0: 1}}
    late = lambda: x
    def inner(n=b):
{steps}
        yield n
{statements}
    return out, x, y, box.n, row[:], sorted(seen), list(table.items())
"""


def _split(text):
    return [form.strip() for line in text.split("\n") for form in line.split(" ; ") if form.strip()]


def _indented(text, depth):
    return "\n".join("    " * depth + line for line in text.split("\n"))


def _picked(random, text):
    usual, _, risky = (_split(part) for part in re.sub("!(?!=)", "\0", text).partition("\0"))
    is_risky = risky and random.randrange(RISK) == 0
    return random.choice(risky if is_risky else usual)


def _filled(random, text, depth=0, barred=()):
    """One of the forms in `text`, with its gaps filled. It holds none of the words in `barred`."""
    form = _picked(random, text)
    if any(word in form for word in barred):
        return None
    # Python forbids := in some parts of a comprehension, and the subset in the others.
    barred = (*barred, ":=") if re.search(r"[(\[].* for |lambda|def ", form) else barred

    def gap(match):
        kind, deeper = match[1], random.randint(depth // 2, depth)
        made = deeper and _filled(random, FORMS[kind], deeper - 1, barred)
        made = made or _filled(random, LEAVES[kind], 0, barred) or _split(LEAVES[kind])[0]
        return made if kind == "S" else f"({made})"

    first, *block = (re.sub(r"\$([A-Z])", gap, line) for line in form.split(" | "))
    return "\n".join([first, *(_indented(line, 1) for line in block)])


def _program(random):
    def block(text, depth, barred=()):
        return _indented(_filled(random, text, 0, barred) or "pass", depth)

    def lines(kind, most, depth, barred=()):
        made = (
            _filled(random, FORMS[kind], 2, barred) for _ in range(random.randint(most // 2, most))
        )
        return _indented("\n".join(filter(None, made)), depth)

    decorator = random.choice(list(CLASSES))
    return TEMPLATE.format(
        level=block(LEVELS, 1),
        decorator=decorator,
        field=block(CLASSES[decorator], 1),
        property=random.choice(["property", "functools.cached_property"]),
        parts=block(SEQUENCES, 2),
        member=block(MEMBERS, 1, barred=["__setattr__"] * ("frozen" in decorator)),
        kept=block(SEQUENCES, 1),
        steps=lines("K", 2, 2, barred=("row", "table", "seen", "inner", "lazy", ":=")),
        statements=lines("S", 4, 1),
        **{f"{name}_cache": block(CACHES, 0) for name in ("kept", "same", "alone")},
    )


def stateful_programs():
    """The source of a function `f(a, b, c)`, and of what it uses."""
    # Hypothesis's own choices favour the first forms so much that faults take far longer to show.
    return st.randoms(use_true_random=True).map(_program)


def outcome_of(source):
    """`read` or `refused`. It is an `AssertionError` if the evaluator differs from Python."""
    with contextlib.redirect_stdout(io.StringIO()):
        causes = refusals(source, 6)
    assert all(cause.file.startswith("<program") and cause.line for cause in causes), causes
    return "refused" if causes else "read"


def compare_for(seconds, first_seed):
    """Print each program on which the two differ, and then how many there were of each kind."""
    counts, end = Counter(), time.monotonic() + seconds

    def compare(source):
        try:
            counts[outcome_of(source)] += 1
        except Exception as error:
            counts["misread"] += 1
            print(f"{source}\n# {error!r}\n", flush=True)

    for number in count(first_seed):
        if time.monotonic() > end:
            break
        batch = settings(
            max_examples=200,
            database=None,
            deadline=None,
            phases=[Phase.generate],
            suppress_health_check=list(HealthCheck),
        )
        seed(number)(batch(given(stateful_programs())(compare)))()
    print(f"{counts.total()} programs:", dict(counts))
    return counts


if __name__ == "__main__":
    warnings.simplefilter("ignore", SyntaxWarning)
    first_seed = int(sys.argv[2]) if sys.argv[2:] else 0
    sys.exit(compare_for(float(sys.argv[1]), first_seed)["misread"] > 0)
