"""Which of two equal items is kept, and what else depends on the order of a set."""

from support.subset_cases import cases_in

READ = cases_in("""
lambda a: (list({a} & {Fraction(a)}), max({a, 7} & {Fraction(a)}), max({a} & {Fraction(a), 7}))
lambda a, b: sorted({a, b} & {Fraction(a), True})
lambda a, c: (sorted({c} | {a}), sorted({a, c, Fraction(1)}), sorted({c, 2} - {a}))
lambda a: list({(a, 1)} & {(Fraction(a), True)})
lambda a, c: (list({c: 1, a: 2}.items()), list(({a: 1} | {c: 2}).items()))
lambda a, c: (min(a, c), max(c, a), sorted([c, a, Fraction(a)], reverse=True))
lambda a, b: (min(n % 2 for n in {a, b}), sorted({n // 2 for n in {a, b}}), all(n for n in {a, b}))
lambda a: sorted(n for n in (2, None, 1) if n is not None or a > 3)
lambda a: ({a} in {frozenset({1})}, (a, [1]) in {1: [1]}.items())
lambda a: ([a], 1) in {1: 1}.items()
---
def f(a, c):
    seen = {a, 5}
    seen.add(c)
    seen &= {Fraction(a), 1}
    return sorted(seen)
""")

REFUSED = cases_in("""
lambda a: min(True if n else 1 for n in {0, 8, a})
lambda a: sorted(Fraction(1) if n else 1 for n in {8, 0, a})
lambda a: max({True if n else 1 for n in {8, 0, a}})
lambda a: min({frozenset({a}), frozenset({9})})
lambda a: sorted([{a, 9}, {8}, {a}])
lambda a: sorted(x for x in ({1, 2}, {3}, {1}) if len(x) > a)
lambda a: min({(1, None), (1, 2), (0, a)})
lambda a: any(6 // n for n in {a, 0, 1})
lambda a: sum({0.1, 0.2, 0.3}) < a
lambda a: str({"p", "q"})
lambda a: "%s" % ({"p", "q"},)
lambda a: list({}.fromkeys({"p", "q"}))
""")
