"""The formulas for what the spec enumerates: they agree, and a fault on either side shows."""

import inspect
from functools import cache
from random import Random
from textwrap import dedent

import pytest
import z3
from attrs import evolve

from onesixth import Verdict
from onesixth.core.model import layered as vocabulary
from onesixth.proofs.layered import evaluation
from onesixth.proofs.layered.results import LINKS, LISTS, TREES
from onesixth_spec import decoding, prefix_trees
from support.claim_checks import finding_of


@pytest.mark.slow
@pytest.mark.parametrize("link", LINKS, ids=lambda link: link.subject)
def test_the_formulas_agree_with_the_spec_on_many_more_cases(link):
    assert link.disagreement(tuple(link.questions(Random(1), 4))) is None


def rewrite(monkeypatch, function, old, new):
    """Changes the function's code in place, so that every module that imported it sees that."""
    source, names = dedent(inspect.getsource(function)), dict(function.__globals__)
    assert old in source
    exec(source.replace(old, new), names)
    monkeypatch.setattr(function, "__code__", names[function.__name__].__code__)


@cache
def questions_of(link):
    return tuple(link.questions(Random(0), 1))


SPEC_FAULTS = [
    (LISTS, decoding.close_paths, "< 1 - epsilon", "<= 1 - epsilon"),
    (LISTS, decoding.only_vertex, "== 1", ">= 1"),
    (TREES, prefix_trees.all_listed, "range(1,", "range(2,"),
    (TREES, prefix_trees.prefix_trees_of, "== end", ">= end"),
    (TREES, prefix_trees.is_tree, "==", "<="),
    (TREES, prefix_trees.agreement, "==", "!="),
    (TREES, prefix_trees.is_sensitive, "<=", "<"),
    (TREES, prefix_trees.is_sensitive, "1 + epsilon", "1 + 2 * epsilon"),
    (TREES, prefix_trees.is_sensitive, "1 + epsilon", "1"),
    (TREES, prefix_trees.all_listed, "len(word) + 1", "len(word)"),
    *(
        (TREES, prefix_trees.all_listed, "len(word) + 1", f"min(len(word), {most}) + 1")
        for most in (2, 4, 30)
    ),
    (TREES, prefix_trees.edges_of, "enumerate(path)", "enumerate(path[:10])"),
    (TREES, prefix_trees.agreement, "== word[layer]", "== word[layer] and layer != 4"),
    (TREES, prefix_trees.prefix_trees, "len(places) + 1", "min(len(places), 3) + 1"),
    (TREES, prefix_trees.is_sensitive, "return all(", "return depth > 3 or all("),
    (TREES, prefix_trees.is_sensitive, "range(code.size)", "range(code.size - (depth > 2))"),
    (LISTS, decoding.close_paths, "if suffix_distance", "if len(word) < 6 and suffix_distance"),
]


@pytest.mark.parametrize(
    ("link", "function", "old", "new"),
    SPEC_FAULTS,
    ids=lambda each: each if isinstance(each, str) else "",
)
def test_a_fault_in_the_spec_breaks_the_link(link, function, old, new, monkeypatch):
    rewrite(monkeypatch, function, old, new)
    assert link.disagreement(questions_of(link))


@pytest.mark.parametrize("claim_id", ["lemma-6.9-injective", "lemma-5.12-depth"])
def test_a_row_loses_its_proof_with_the_link(claim_id, fresh_layers, monkeypatch):
    rewrite(monkeypatch, decoding.close_paths, "< 1 - epsilon", "<= 1 - epsilon")
    finding = finding_of(claim_id)
    assert finding.verdict is Verdict.UNKNOWN
    assert "CDec" in finding.notes[0]


def first_atom(formula, kind):
    if formula.decl().kind() == kind:
        return formula
    found = (first_atom(child, kind) for child in formula.children())
    return next((each for each in found if each is not None), None)


FORMULA_FAULTS = [
    (LISTS, "near", z3.Z3_OP_GE),
    (LISTS, "listed", z3.Z3_OP_EQ),
    (LISTS, "ambiguous", z3.Z3_OP_DISTINCT),
    (TREES, "is_tree", z3.Z3_OP_EQ),
    (TREES, "repeats", z3.Z3_OP_EQ),
    (TREES, "ends_at", z3.Z3_OP_EQ),
    (TREES, "sensitive", z3.Z3_OP_LE),
]


@pytest.mark.parametrize(
    ("link", "name", "kind"), FORMULA_FAULTS, ids=[each[1] for each in FORMULA_FAULTS]
)
def test_a_fault_in_a_formula_breaks_the_link(link, name, kind, monkeypatch):
    notion, meaning = getattr(vocabulary, name), evaluation._meaning
    atom = first_atom(notion.body, kind)
    weakened = z3.And(atom, atom.arg(0) >= 1) if name == "near" else z3.Not(atom)
    faulty = evolve(notion, body=z3.substitute(notion.body, (atom, weakened)))
    monkeypatch.setattr(
        evaluation, "_meaning", lambda each: meaning(faulty if each is notion else each)
    )
    assert link.disagreement(link.questions(Random(0), 1))
