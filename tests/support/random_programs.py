"""Random programs of the subset. Each is a function `f(a, b, c, q)`, which may raise."""

import re

EXPRESSIONS = {
    "I": """
        a ; b ; x ; y ; x ; 0 ; 1 ; 2 ; -3 ; $I + $I ; $I - $I ; $I * $I ; $I // $I ; $I % $I
        $I // 2 ; $I % 2 ; $I % -3 ; $I // -2 ; -$I ; ~$I ; abs($I) ; $I ** 2 ; $B + $I ; $I & 3
        min($I, $I) ; max($I, $I, $I) ; $I if $B else $I ; $I or $I ; $I and $I ; $I >> 1
        int($F) ; round($F) ; math.floor($F) ; math.ceil($F) ; $F // $F ; len($L) ; sum($L)
        $L[$I] ; $L[-1] ; max($L, default=$I) ; min($L) ; min($L, key=abs) ; $L.count($I)
        $L.index($I) ; len($S) ; {"0": $I, "1": $I}[$S] ; {1: $I, a: $I}.get($I, $I) ; helper($I)
        helper(by=$I, n=$I) ; next((i for i in $L if i > $I), $I) ; Pair($I, $I).larger ; pair.left
        len({$I, $I, $I}) ; Sign.UP if $B else Sign.DOWN ; inner($I) ; $N or $I ; divmod($I, 3)[1]
    """,
    "F": """
        q ; z ; Fraction(1, 2) ; Fraction($I, 3) ; Fraction($I, $I) ; $F + $F ; $F - $I ; $F * $F
        $I * $F ; $F / $F ; $F / $I ; abs($F) ; -$F ; $F % 1 ; $F ** 2 ; $F ** -1 ; Fraction($B)
        Fraction(min($F, $I)) ; $F if $B else $F ; max($F, $F) ; sum($L, Fraction(0))
    """,
    "B": """
        c ; a < b ; x > 0 ; $I < $I ; $I == $I ; $F <= $I ; $F != $F ; $I <= $I < $F ; not $I
        $B and $B ; $B or $B ; $B ^ $B ; $B == $I ; $I in $L ; $S in "01" ; $S == $S ; $N is None
        any(i > $I for i in $L) ; all(6 // i for i in $L) ; bool($L) ; $L == $L ; $B is $B
        ($I, $I) < ($I, $I) ; pair == Pair($I, $I) ; $I in range($I, $I) ; $F < 0.25 ; $N == $I
        isinstance(min($I, $F), int) ; $S.startswith($S) ; (y := $I) > 0 ; $I in range(4, -4, -3)
    """,
    "L": """
        [a, b] ; row[:] ; [$I] ; [$I, $I, $I] ; $L + $L ; $L if $B else [] ; sorted($L) ; $L[1:]
        [i * i for i in $L if i != $I] ; $L[$I:$I] ; $L[:$I] ; list(reversed($L)) ; [*$L, $I]
        [i + j for i, j in enumerate($L)] ; list(range(min($I, 2))) ; [$I] * min($I, 2)
        list({a: 1, b: 2, $I: 3}.values()) ; sorted($L, key=lambda i: i % 2, reverse=True)
    """,
    "S": """
        "0" ; "1" ; "<" ; "" ; $S if $B else $S ; $S + $S ; "01<"[$I] ; "<.0"[$I:] ; str($I % 2)
        f"{a % 2}{c}." ; "".join([$S, $S]) ; $S[-1:]
    """,
    "N": "None ; $I ; $I if $B else None ; {0: $I}.get($I)",
}
LEAVES = {
    "I": "a b x y 0 1 2 -1",
    "F": "q z Fraction(1,2)",
    "B": "c a<b x>0",
    "L": "[a,b] row[:] [y]",
    "S": "'0' '1' '<' ('0'if(c)else'.')",
    "N": "None [None,a][c]",
}
SIMPLE = """
    x = $I ; y = $I ; z = $F ; x += $I ; y *= $I ; x, y = $I, $I ; x, y = $L ; x, *_ = $L
    row.append($I) ; row += $L ; table[$I] = $I ; y = table.get($I, 0) ; pair = Pair($I, $I)
    pair = attrs.evolve(pair, left=$I) ; assert $B ; late = $I ; x = x if $B else late
"""
ENDING = "return $I ; return $L ; return $S, $B ; return $F ; return $N ; raise ValueError"
HEADER = """
class Sign(enum.IntEnum):
    UP, DOWN = 1, -1

@attrs.frozen
class Pair:
    left: int
    right: int

    @property
    def larger(self):
        return self.left if self.left > self.right else self.right

def helper(n, by=2):
    if n > by:
        return n - by
    return 7 // by

def f(a, b, c, q):
    x, y, z, pair = a, 1, q, Pair(a, b)
    row = [b]
    table = {}
    inner = lambda n: helper(n + x)
    if c:
        late = 0
"""


def _forms(text):
    return [
        each.strip() for line in text.splitlines() for each in line.split(" ; ") if each.strip()
    ]


def _filled(random, form, depth, may_assign=True):
    # Python forbids := in some parts of a comprehension, and the subset in the others.
    may_assign = may_assign and " for " not in form
    return re.sub(r"\$([A-Z])", lambda m: _expression(random, m[1], depth, may_assign), form)


def _expression(random, kind, depth, may_assign):
    if depth == 0:
        return f"({random.choice(LEAVES[kind].split())})"
    forms = [each for each in _forms(EXPRESSIONS[kind]) if may_assign or ":=" not in each]
    form = random.choice(forms)
    return f"({_filled(random, form, random.randrange(depth), may_assign)})"


def _block(random, depth, in_loop=False):
    lines = [
        line for _ in range(random.randint(1, 2)) for line in _statement(random, depth, in_loop)
    ]
    if random.random() < 0.3:
        leaving = ["break", "continue"] * 3 * in_loop
        lines.append(_filled(random, random.choice(_forms(ENDING) + leaving), 2))
    return [f"    {line}" for line in lines]


def _statement(random, depth, in_loop):
    def line(form):
        return _filled(random, form, 2)

    def block(loops=False):
        return _block(random, depth - 1, in_loop or loops)

    kind = random.choice(["if", "else", "for", "while", "match", "", ""]) if depth else ""
    if kind in ("if", "else"):
        return [line("if $B:"), *block(), *(["else:", *block()] if kind == "else" else [])]
    if kind == "for":
        ending = ["else:", *block()] if random.random() < 0.3 else []
        return [line("for y in $L[:3]:"), *block(True), *ending]
    if kind == "while":
        counter = f"n{depth}"
        head = [line(f"{counter} = min($I, 2)"), f"while {counter} > 0:", f"    {counter} -= 1"]
        return [*head, *block(True)]
    if kind == "match":
        patterns = ("(0 | 1, None)", "(x, int(y))", "(_, y) if y == 1", "(2, _)", "_ if $B")
        cases = ([line(f"case {each}:"), *block()] for each in random.sample(patterns, 2))
        arms = [f"    {each}" for case in cases for each in case]
        return [line("match $I, $N:"), *arms, "y = y or 0"]
    return [line(random.choice(_forms(SIMPLE)))]


def random_program(random):
    lines = [line for _ in range(3) for line in _statement(random, 2, False)]
    lines.append("return x, y, z, row, pair, list(table.items())")
    return HEADER + "".join(f"    {line}\n" for line in lines)


def random_expression(random):
    result = _expression(random, random.choice("IIFBBLS"), 3, True)
    return f"{HEADER}    return {result}, y\n"


ANY_LEAVES = "a b c q None 0 1 -1 2 '' '1' '0<' () (a,b) [a] {a} {1:a} Sign.UP Pair(a,1) range(2)"
STRING_LEAVES = "s s t s+'1' s[:-1] u u[:-1] v h a 0 1 -1 -2 '1' '0' '10' '<' '' (1,) None"
ANY_FORMS = """
    $ + $ ; $ - $ ; $ * $ ; $ / $ ; $ // $ ; $ % $ ; $ & $ ; $ | $ ; -$ ; ~$ ; not $ ; $ < $
    $ >= $ ; $ in $ ; $ is None ; $ and $ ; $ or $ ; $ if c else $ ; $ if $ else $ ; $[$] ; $[$:]
    $[:$] ; $[$:$] ; $[::-1] ; len($) ; bool($) ; int($) ; str($) ; abs($) ; round($) ; list($)
    tuple($) ; sorted($) ; sum($) ; sum($, $) ; min($) ; max($, $) ; any($) ; all(x == $ for x in $)
    Fraction($) ; Fraction($, $) ; list(range($)) ; list(zip($, $)) ; list(enumerate($, $)) ; [*$]
    list(reversed($)) ; $.count($) ; $.index($) ; $.startswith($) ; $.endswith($) ; $.get($)
    $.join($) ; $.left ; $.copy() ; len({$, $}) ; isinstance($, (int, str)) ; $() ; Sign($)
    next(iter($), $) ; list(dict($).items()) ; ($, $) ; helper($, $) ; list(map(bool, $)) ; $ == $
"""
STRING_FORMS = """
    $ + $ ; $ == $ ; $ in $ ; $ or $ ; $ if c else $ ; $[$] ; $[$:] ; $[:$] ; $[$:$] ; $[-1]
    $.count($) ; $.startswith($) ; $.endswith($) ; any(x == $ for x in $) ; $[-2:] ; list($[-2:])
    len($) ; bool($)
"""


def random_misuse(random, strings):
    """An expression that pays no heed to types. It need not be in the subset."""
    leaves, forms = (STRING_LEAVES, STRING_FORMS) if strings else (ANY_LEAVES, ANY_FORMS)

    def expression(depth):
        if depth == 0:
            return f"({random.choice(leaves.split())})"
        form = random.choice(_forms(forms))
        return f"({re.sub(r'[$]', lambda _: expression(random.randrange(depth)), form)})"

    parameters = "a, c, s, t, u, v, h" if strings else "a, b, c, q"
    return f"{HEADER.partition('def f(')[0]}f = lambda {parameters}: {expression(3)}"
