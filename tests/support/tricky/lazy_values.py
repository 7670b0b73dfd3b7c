"""Generators and other lazy values, while what they read changes."""

from support.subset_cases import cases_in

READ = cases_in("""
def f(a):
    row = [a]
    row.extend(2 * row[-1] for _ in range(3))
    row += map(abs, (len(row) for _ in "pq"))
    return row
---
def f(a, b):
    row = [1]
    row.extend(n for n in (a, b, a) if n not in row)
    return row
---
def f(a):
    seen = {a}
    seen.update(len(seen) for _ in "pq")
    seen.update({5, 6})
    return sorted(seen)
---
def f(a):
    table = {0: a}
    table.update((n, table[n - 1] + len(table)) for n in (1, 2))
    table |= ((n, len(table)) for n in (3, 4))
    return table
---
def f(a):
    row = [a]
    row.extend(len(row) + n for n, _ in enumerate(len(row) for _ in "pqr"))
    row.extend(itertools.chain((len(row) for _ in "pq"), (len(row) for _ in "pq")))
    row.extend(m + n for m, n in zip((len(row) for _ in "pq"), (row[-1] for _ in "pq")))
    return row
---
def f(a):
    sizes = (len(row) for _ in "p")
    row = [a]
    row.sort(key=lambda _: 1 // next(sizes, 1))
    return row
---
def f(a):
    top, kept = a, ()
    for n in (m for _ in "p" for m in (1, 3, 2) if m > top):
        top, kept = n, (*kept, n)
    return kept
---
def f(a):
    top, count = 0, 0
    for n in filter(lambda m: m > top, (a, 2, 1, 3)):
        top, count = n, count + 1
    return count
---
def f(a, c):
    limit, total = 9, 0
    for n in (m for m in (1, 2) if m < limit) if c else (m for m in (3, 1) if m < limit):
        limit, total = a, total + n
    return total
---
def f(a):
    limit, total = 9, 0
    for at, n in enumerate(m for m in (1, 2) if m < limit):
        limit, total = a, total + n
    for m, n in itertools.pairwise(total for _ in "pqr"):
        total += m + n
    return total
---
def f(a):
    k = 1
    rows = itertools.product((k for _ in "p"), "q")
    k = a
    return list(rows)
---
def f(a):
    bound = a
    items = (n for n in range(min(bound, 3)))
    bound = 0
    return list(items)
---
def risky(n):
    yield 1
    yield 6 // n
    raise ValueError
def f(a, c):
    return next(risky(a), 0), list(zip("pq", risky(a))) if c else 0
---
def naturals():
    n = 0
    while True:
        yield n
        n += 1
def f(a):
    return next(n for n in naturals() if n > 2) + a
---
def scalers(k):
    unit = k + 1
    for n in (1, 2):
        yield lambda m, n=n: m * n * unit
def f(a):
    return [each(1) for each in scalers(a)]
---
lambda a: [each() for each in (lambda: n for n in (a, 1))]
lambda a: [sum(row) for row in ((m * n for n in (1, 2)) for m in (a, 3))]
lambda a: next(itertools.chain([a], (1 // 0 for _ in "p")))
lambda a: next(enumerate(6 // n for n in (1, a)))
lambda a: next(m for n in (1,) for m in (6 // k for k in (n, a)))
lambda a: [n for n in ((a, 1), (2,)) for n in n]
lambda a: [k + n for m in (a, 1) if (k := m) for n in (1, 2)]
lambda a: list(zip((), (1 // a for _ in "p")))
lambda a: functools.reduce(lambda total, each: total + each(), (lambda: n for n in (a, 1)), 0)
""")

REFUSED = cases_in("""
def f(a):
    limit = 9
    def small():
        yield 1
        if limit > 5:
            yield 2
    for n in small():  # here
        limit = a
    return n
---
def f(a):
    limit = 0
    def small():
        yield 1
        if limit > 1:
            yield 2
    for n in small():  # here
        limit = a
    return n
---
def f(a):
    row = [a]
    sizes = (len(row) for _ in "pq")
    def copied():
        yield from sizes  # here
    return list(copied())
---
def getters(k):
    for n in (k, 1):
        yield lambda: n  # here
def f(a):
    return [each() for each in getters(a)]
---
def rows(k):
    yield (k for _ in "p")  # here
    k += 1
def f(a):
    return [sum(each) for each in rows(a)]
---
def f(a):
    row = [a, 1]
    backwards = reversed(row)
    row[0] = 7  # here
    return list(backwards)
---
def f(a):
    table = {1: a}
    keys = table.keys()
    table[2] = 0  # here
    return len(keys)
---
def f(s):
    once = (n for n in (1,))
    return all(next(once, 0) for _ in s)  # here
---
def f(u):
    once, total = iter((1,)), 0
    for edge in u[:-1]:  # here
        total += sum(once)
    return total
---
def stop(n):
    raise StopIteration("no more")  # here
def f(a):
    return list(map(stop, (a,)))
---
ONCE = iter((1, 2))
def f(a):
    return a + sum(ONCE)  # here
---
def total(items=(n for n in (1, 2))):
    return sum(items)  # here
def f(a):
    return a + total()
---
def f(a):
    f.calls += 1  # here
    return f.calls
f.calls = 0
---
class Box:
    pass
def f(a):
    unused = (n for n in Box())  # here
    return a
---
lambda a: [m for m in (a, 1) for _ in "pq" if m for m in (0,)]
lambda a: [m for m in (a,) for n in (m for _ in 'pq') for m in (n + 1,)]
lambda a: [k for m in (a,) if (k := m) or True for n in (1, 2) if (k := k + n) or True]
lambda a: list(map(lambda n: next(m for m in (n,) if m > 0), (1, a, 2)))
""")
