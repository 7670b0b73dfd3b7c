"""The formulas of Section 5 against the spec: they agree, and a fault on either side shows."""

import inspect
from random import Random
from textwrap import dedent

import pytest
import z3
from attrs import evolve

from onesixth import Verdict
from onesixth.core.model import layered as vocabulary
from onesixth.core.solver import UnprovedError
from onesixth.proofs.layered import evaluation
from onesixth.proofs.layered.results import DISTANCE, LINKS, LISTS, PATHS, SET_S, TREES
from onesixth_spec import bad_rounds, decoding, deficit, layered, prefix_trees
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


SPEC_FAULTS = [
    (DISTANCE, layered.suffix_distance, "range(length)", "range(min(1, length))"),
    (DISTANCE, layered.suffix_distance, "range(length)", "range(length - 1)"),
    (
        DISTANCE,
        layered.suffix_distance,
        "length = len(first)",
        "first, second = first[-6:], second[-6:]; length = len(first)",
    ),
    (
        DISTANCE,
        layered.suffix_distance,
        "length = len(first)",
        "first, second = first[-99:], second[-99:]; length = len(first)",
    ),
    (PATHS, layered.LayeredGraph.end, "enumerate(path)", "enumerate(path[:3])"),
    (PATHS, layered.LayeredCode.encode_from, "self.label(layer,", "self.label(min(layer, 99),"),
    (LISTS, decoding.close_paths, "< 1 - epsilon", "<= 1 - epsilon"),
    (LISTS, decoding.only_vertex, "== 1", ">= 1"),
    (LISTS, deficit.listed, "< 0", "<= 0"),
    (LISTS, deficit.next_table, "extended < following", "extended > following"),
    *(
        (LISTS, deficit.next_table, "for vertex,", f"epsilon = {wrong}\n    for vertex,")
        for wrong in (
            "2 * epsilon",
            "max(epsilon, Fraction(1, 300))",
            "epsilon * (300 * epsilon > 1)",
        )
    ),
    (LISTS, deficit.decode_by_table, "word, epsilon)", "word, epsilon if epsilon > 1e-9 else 1)"),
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
    (SET_S, bad_rounds.is_bad_round, "product(paths, histories)", "zip(paths, histories)"),
    *(
        (
            SET_S,
            bad_rounds.is_bad_round,
            "product(paths, histories)",
            f"[pair for n, pair in enumerate(product(paths, histories)) if n != {left_out}]",
        )
        for left_out in range(4)
    ),
    (SET_S, bad_rounds.is_bad_round, "same_vertex or not same_token", "True"),
    (
        SET_S,
        bad_rounds.is_bad_round,
        "last_token(code, path) == history[-2:]",
        "last_token(code, path)[1] == history[-1]",
    ),
    (
        SET_S,
        bad_rounds.is_bad_round,
        "not (tokens_decode",
        "round_number > 8 or not (tokens_decode",
    ),
    (SET_S, bad_rounds.is_bad_round, "return not", "return round_number > 50 or not"),
    (SET_S, bad_rounds.is_bad_round, "return not", "return round_number < 50 and not"),
    (SET_S, bad_rounds.is_bad_round, "return not", "return setup.epsilon < 1e-9 or not"),
    (SET_S, bad_rounds.bad_rounds, "range(1,", "range(2,"),
]


@pytest.mark.parametrize(
    ("link", "function", "old", "new"),
    SPEC_FAULTS,
    ids=lambda each: each if isinstance(each, str) else "",
)
def test_a_fault_in_the_spec_breaks_the_link(link, function, old, new, monkeypatch):
    rewrite(monkeypatch, function, old, new)
    with pytest.raises(UnprovedError, match=link.subject):
        link.require_agreement()


@pytest.mark.parametrize("claim_id", ["lemma-6.9-sharp", "lemma-6.9-injective", "lemma-5.12-depth"])
def test_a_row_loses_its_proof_with_the_link(claim_id, monkeypatch):
    rewrite(monkeypatch, decoding.only_vertex, "== 1", ">= 1")
    finding = finding_of(claim_id)
    assert finding.verdict is Verdict.UNKNOWN
    assert "CDec" in finding.notes[0]


def first_atom(formula, kind):
    if formula.decl().kind() == kind:
        return formula
    found = (first_atom(child, kind) for child in formula.children())
    return next((each for each in found if each is not None), None)


FORMULA_FAULTS = [
    (DISTANCE, "near", z3.Z3_OP_GE),
    (LISTS, "listed", z3.Z3_OP_EQ),
    (LISTS, "ambiguous", z3.Z3_OP_DISTINCT),
    (TREES, "is_tree", z3.Z3_OP_EQ),
    (TREES, "repeats", z3.Z3_OP_EQ),
    (TREES, "ends_at", z3.Z3_OP_EQ),
    (TREES, "sensitive", z3.Z3_OP_LE),
    (SET_S, "size_of_s", z3.Z3_OP_DISTINCT),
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
