"""The comparisons with Python must notice a fault in the evaluator."""

from random import Random

import pytest

from support.against_python import Comparison, function_from
from support.evaluator_faults import plant
from support.subset_cases import EXACT, LOOSE, REFUSED

# A function, a part of its source, what is planted there, and words of a case that should notice.
FAULTS = [
    ("arithmetic.floor_divide", "lift(-first) / -second", "lift(first) / second", "divmod"),
    ("arithmetic.nearest_integer", "above % 2 == 1", "False", "round(q)"),
    ("arithmetic.Parities._worked_out", "choose(a, b, False)", "choose(a, True, b)", "a * b % 2"),
    ("conversions._truncated", "value < 0", "False", "int(q)"),
    ("merging._kind", "        return bool", "        return int", "c or a, min"),
    ("merging.truth", "value.length > 0", "value.length >= 0", "bool(s)"),
    ("equality.compared_fields", "else f.compare", "else True", "compare=False"),
    ("operators._is_same_object", "return first is second", "return True", "a is True"),
    ("operators._known_to_the", "value <= limit", "value >= limit", "** (9 * a)"),
    ("aggregates.Aggregates._extreme", "sign, rank, best_rank", "sign, best_rank, rank", "min(a"),
    ("context.Context.require", "negate(condition)", "False", "a // b"),
    ("context.Context.once", "r.is_unchanged and r.is_unchanged()", "True", "apply(g)"),
    ("context.Context.report", "self.path.term, ", "", "g([a])"),
    ("expressions._short_circuit", "lambda: _kept(frame, value, not is_and)", "later", "a or q"),
    ("iteration.first_item", "context.path.where(negate(present))", "context.path", "any(6 //"),
    ("iteration.use_up", "value.used = True", "pass", "reversed((a, 1))"),
    ("iteration.distinct", "item, seen", "item, []", "len({a, b})"),
    ("mappings.look_up", "reversed(pairs_of(table))", "pairs_of(table)", "len({a: 1"),
    ("sequences.item_at", "index, -size", "index, 0", "s[a]"),
    ("slices._place", "larger(add(size, end), 0)", "0", "(1, 2, 3)[a:b]"),
    ("bit_strings.BitStrings.shortened", "bits.length - 1", "bits.length", "s[:-1]"),
    ("bit_strings.BitStrings.prefix", "count >= bits.length", "count > 0", "s[:a]"),
    ("quantifiers._Universal.at", "self.is_least and index <", "index <=", "all(bit =="),
    ("flow.Flow.fork", "context.path is start", "True", "6 // (a - 1)"),
    ("loops.Loop._pass", "self.continues + exits", "exits", "continue"),
    ("sharing.is_unshared", "use in harmless or", "True or", "other = row"),
    ("evaluator.Evaluator._run", "self.path = Path()", "pass", "row.append()"),
    ("records._fill", '"validator"', '"absent"', "size.validator"),
    ("source._defines", "return all(", "return True or all(", "curried"),
]


def passes(source):
    comparison, is_refused = Comparison(function_from(source)), source not in EXACT + LOOSE
    inputs = comparison.inputs(Random(0), 12)
    try:
        causes = [comparison.check(each, exact=source in EXACT) for each in inputs]
    except AssertionError:
        return False
    return any(causes) == is_refused


@pytest.mark.slow
@pytest.mark.parametrize(("name", "old", "new", "words"), FAULTS, ids=[f[0] for f in FAULTS])
def test_a_planted_fault_is_noticed(monkeypatch, name, old, new, words):
    source = next(each for each in (*EXACT, *LOOSE, *(s for _, s in REFUSED)) if words in each)
    assert passes(source)
    plant(monkeypatch, name, old, new)
    assert not passes(source)
