"""Only the core makes a solver, an axiom, a statement or the verdict `proved`.

import-linter keeps other packages from importing `core.theorems`. The rest is checked here.
"""

import ast

import pytest

from support.core_sizes import lines_by_row, rows
from support.manual import ROOT

HARNESS = ROOT / "checks" / "onesixth"
CORE = HARNESS / "core"
SOURCES = {path: ast.parse(path.read_text("utf-8")) for path in sorted(HARNESS.rglob("*.py"))}
INSIDE = {path: tree for path, tree in SOURCES.items() if CORE in path.parents}
OUTSIDE = {path: tree for path, tree in SOURCES.items() if path not in INSIDE}

SOLVERS = {"Solver", "SimpleSolver", "SolverFor", "Optimize", "Fixedpoint", "Tactic", "Then"}
CHANGES_Z3 = {"set_param", "set_option", "RecFunction", "RecAddDefinition"}


def last_name(node):
    return getattr(node, "attr", None) or getattr(node, "id", None)


def classes_made_from(*bases):
    names = set(bases)
    classes = [n for tree in INSIDE.values() for n in ast.walk(tree) if isinstance(n, ast.ClassDef)]
    while more := {c.name for c in classes if names & set(map(last_name, c.bases))} - names:
        names |= more
    return names


def calls(tree, names):
    """Subclassing counts too."""
    for node in ast.walk(tree):
        used = [node.func] if isinstance(node, ast.Call) else getattr(node, "bases", [])
        yield from (node for each in used if last_name(each) in names)


def makes_a_solver(tree):
    """A certificate's checker makes cvc5's, and gives no verdict of ours."""
    made = calls(tree, SOLVERS | CHANGES_Z3)
    return (each for each in made if not ast.unparse(each).startswith("cvc5."))


TRUSTED = {
    *classes_made_from("Statement", "Theorem", "Premise", "Ruling", "RunFigure"),
    *("axiom", "posited", "derived", "trusted_locally", "mirroring"),
}


def makes_what_is_trusted(tree):
    return calls(tree, TRUSTED)


def tells_the_evaluator_a_fact(tree):
    return (node for node in calls(tree, {"assume"}) if isinstance(node.func, ast.Attribute))


def gives_proved(tree):
    """It may be compared with, expected, or looked up in a table, and not be given out."""
    harmless = {part for node in ast.walk(tree) for part in only_mentioned_in(node)}
    return (n for n in ast.walk(tree) if last_name(n) == "PROVED" and n not in harmless)


def only_mentioned_in(node):
    if isinstance(node, ast.Dict):
        return node.keys
    name = last_name(node.targets[0]) if isinstance(node, ast.Assign) else getattr(node, "arg", "")
    is_compared = isinstance(node, ast.Compare | ast.MatchValue)
    return ast.walk(node) if is_compared or name in ("expected", "expected_printed") else ()


def reaches_into_the_core(tree):
    for node in ast.walk(tree):
        if isinstance(node, ast.ImportFrom) and (node.module or "").startswith("onesixth.core"):
            yield from (node for each in node.names if each.name.startswith("_"))


def places(find, sources):
    found = ((path, node) for path, tree in sources.items() for node in find(tree))
    return [f"{path.relative_to(HARNESS)}:{node.lineno}" for path, node in found]


RULES = {
    makes_a_solver: "z3.SimpleSolver()",
    makes_what_is_trusted: "ScalingStatement(claim_id='x', conclusion=True)",
    gives_proved: "Finding(Verdict.PROVED, 'all')",
    reaches_into_the_core: "from onesixth.core.verdict import _SEAL",
}


@pytest.mark.parametrize(("find", "breach"), RULES.items(), ids=[each.__name__ for each in RULES])
def test_nothing_outside_the_core(find, breach):
    assert list(find(ast.parse(breach)))
    assert places(find, OUTSIDE) == []


def test_the_core_has_one_door_to_z3_and_one_maker_of_proved():
    assert {each.split(":")[0] for each in places(makes_a_solver, INSIDE)} == {"core/solver.py"}
    assert {each.split(":")[0] for each in places(gives_proved, INSIDE)} == {"core/verdict.py"}


def test_outside_the_core_only_a_search_tells_its_own_evaluator_facts():
    found = places(tells_the_evaluator_a_fact, OUTSIDE)
    assert {each.split("/")[0] for each in found} == {"hunting"}


def test_each_fact_of_the_model_names_its_ground():
    model = {path: tree for path, tree in INSIDE.items() if path.parent.name == "model"}
    facts = [node for tree in model.values() for node in tells_the_evaluator_a_fact(tree)]
    assert facts
    assert [ast.unparse(each) for each in facts if len(each.args) < 2] == []


def test_a_file_of_statements_holds_no_proof():
    stated = {path: tree for path, tree in INSIDE.items() if path.parent.name == "statements"}
    assert len(stated) > 5
    assert places(lambda tree: calls(tree, {"prove", "induction", "discharge"}), stated) == []


def test_the_manual_lists_every_file_of_the_core_with_about_its_size():
    assert rows() == pytest.approx(dict(lines_by_row()), rel=0.1)
