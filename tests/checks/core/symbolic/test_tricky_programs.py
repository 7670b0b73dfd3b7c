import sys

import attrs
import pytest
import z3

from onesixth.core.symbolic.evaluator import Evaluator, NoValueError
from onesixth.core.symbolic.values import Sample
from support.against_python import allows_the_pick, function_from, refusals
from support.tricky import caches, classes, equal_items, evaluation, lazy_values

KINDS = (lazy_values, caches, classes, evaluation, equal_items)


def table(name):
    return [
        pytest.param(source, id=f"{kind.__name__.rpartition('.')[2]}-{at}")
        for kind in KINDS
        for at, source in enumerate(getattr(kind, name))
    ]


@pytest.mark.parametrize("source", table("READ"))
def test_a_tricky_program_of_the_subset_gives_what_python_gives(source):
    assert not refusals(source, 12)


@pytest.mark.parametrize("source", table("REFUSED"))
def test_another_tricky_program_is_refused_with_its_line(source):
    causes = refusals(source, 6, exact=False)
    assert causes
    for cause in causes:
        assert cause.file.startswith("<program")
        line = source.splitlines()[cause.line - 2]
        assert line.endswith("# here") or line == source, cause


@pytest.mark.parametrize(
    "source",
    [
        "lambda items: sorted((n, sign) for n in items for sign in (1, -1))[0]",
        "lambda items: sorted([(n, m) for n in items for m in (5, n)], reverse=True)[0]",
        "lambda items: next(iter(sorted(list((m, 0) for n in items for m in (n, n - 9)))))",
        "lambda items: min((n % 2, sign * n) for n in items for sign in (1, -1))",
        "lambda items: sorted(((n, 0) for n in items if n != 1), key=lambda pair: (-pair[0],))[0]",
    ],
)
def test_a_pick_from_a_sample_allows_what_python_gives(source):
    assert allows_the_pick(source)


@pytest.mark.parametrize(
    "source",
    [
        # Python compares two members that are not known, and the sample has only one.
        "lambda items: min((None for n in items if n != 1), default=0)",
        "lambda items: sorted((0, abs if n > 0 else min) for n in items if n != 1)[0]",
        "lambda items: max(frozenset({n}) for n in items)",
        # One use stands for many.
        "lambda items: (once := iter((1,))) and all(sum(once) for n in items if n != 1)",
        "lambda items: (near := list(items)) and all(min(near) < n for n in range(z))",
    ],
)
def test_a_sample_is_refused_where_two_unknown_members_count(source):
    function, evaluator = function_from(source), Evaluator()
    function.__globals__["z"] = z3.Int("z")
    sample = Sample(((z3.Bool("exists"), z3.Int("other")), (True, 1)))
    evaluator.under(True, lambda: evaluator.call(function, sample))
    assert "outside the supported subset" in str(evaluator.failures)


@pytest.mark.skipif(not hasattr(attrs, "Converter"), reason="this attrs has no Converter")
@pytest.mark.parametrize(
    "converter",
    [
        "attrs.Converter(abs)",
        "attrs.Converter(lambda n, box: n + box.first, takes_self=True)",
        "attrs.Converter(lambda n, field: n + len(field.name), takes_field=True)",
        "attrs.Converter(lambda n, box, field: n * box.first, takes_self=True, takes_field=True)",
        "[abs, attrs.Converter(lambda n, box: n - box.first, takes_self=True)]",
    ],
)
def test_a_converter_of_attrs_gets_what_it_asks_for(converter):
    assert not refusals(f"""
        @attrs.frozen
        class Box:
            first: int
            second: int = attrs.field(converter={converter})
        def f(a, b):
            return Box(a, b)
    """)


def written_to(path, text):
    path.write_text(text, encoding="utf-8")
    names = {"__name__": "mine"}
    exec(compile(text, str(path), "exec", dont_inherit=True), names)
    return names["f"]


ANNOTATED = (
    "def f():\n    def same(\n        n: Absent,\n    ):\n        return n\n    return same(1)\n"
)


@pytest.mark.skipif(sys.version_info >= (3, 14), reason="annotations are not evaluated")
def test_an_inner_annotation_that_raises_is_named_with_its_line(tmp_path):
    with pytest.raises(NoValueError, match=r"mine\.py, line 3: raises NameError: Absent"):
        Evaluator().evaluate(written_to(tmp_path / "mine.py", ANNOTATED))


def test_postponed_annotations_are_not_evaluated(tmp_path):
    function = written_to(tmp_path / "mine.py", f"from __future__ import annotations\n{ANNOTATED}")
    assert Evaluator().evaluate(function) == function() == 1


def test_a_cache_remembers_the_types_of_its_keys_from_one_evaluation_to_the_next():
    function = function_from("@functools.cache\ndef f(x, y):\n    return x")
    assert Evaluator().evaluate(function, 1, 0) == 1
    with pytest.raises(NoValueError, match="keys can be equal"):
        Evaluator().evaluate(function, True, 0)
