"""The checker accepts a sound use of each rule, and refuses each unsound one at its own step."""

import ast
import sys
from pathlib import Path

import pytest

from onesixth.certificates import verify
from onesixth.certificates.verify import CertificateError, Replay, readable

INTEGERS = ["n", "a", "b", "step", "half_n0", "x", "y"]
FUNCTIONS = {
    **{name: ["Int"] for name in INTEGERS},
    **{name: ["Int", "Int"] for name in ("f", "g", "count")},
    "epsilon": ["Real"],
    "is_natural": ["Int", "Bool"],
    "row": ["Int", "Row"],
}
ROW = {"name": "Row", "kind": "array", "parts": ["Int", "Int"], "fields": []}


def step(rule, formula, *uses, **fields):
    return {"rule": rule, "formula": formula, "uses": list(uses), **fields}


def replayed(steps, **changes):
    def having(*rules):
        return [number for number, each in enumerate(steps) if each["rule"] in rules]

    manifest = {
        "format": 1,
        "kind": "certificate",
        "sorts": [ROW],
        "functions": FUNCTIONS,
        "terms": [],
        "steps": [{"id": number, **each} for number, each in enumerate(steps)],
        "statement": steps[-1]["formula"],
        "hypotheses": having("hypothesis"),
        "axioms": having("axiom", "facts", "evaluation"),
    }
    return Replay(manifest | changes)


INSTANCE = [
    step("hypothesis", "(> (f a) b)", over=["a"]),
    step("instance", "(> (f 1) b)", 0, values={"a": "1"}),
]
DISCHARGE = [
    step("hypothesis", "(> (f a) 0)", over=["a"]),
    step("instance", "(> (f 1) 0)", 0, values={"a": "1"}),
    step("axiom", "(= (f a) 1)", over=["a"]),
    step("solve", "(> (f a) 0)", 2),
    step("discharge", "(> (f 1) 0)", 1, 3, 0),
]
INDUCTION = [
    step("axiom", "(> a b)", over=["a"]),
    step("solve", "(> (f 0) a)", 0),
    step("hypothesis", "(and (>= n 0) (> (f n) a))", over=["a"]),
    step("solve", "(> (f (+ n 1)) a)", 2),
    step("induction", "(=> (>= n 0) (> (f n) a))", 1, 3, 2),
]
DEFINE = [step("define", "(= (g a) 1)", symbol="g", over=["a"])]
DEFINE += [step("define", "(= (f a) (g a))", symbol="f", over=["a"])]
RECURSION = "(= (f n) (ite (<= n 0) {} (+ (f {}) 1)))"
RECURSIVE = [step("define-recursively", RECURSION.format(0, "(- n 1)"), symbol="f", over=["n"])]
SEQUENCE = [step("define-sequence", "(= (select (row a) n) n)", symbol="row", over=["a", "n"])]
CHOICE = [step("define-choice", "(=> (> b a) (> (f a) a))", symbol="f", over=["a", "b"])]
SAME = [step("axiom", "(> a 0)"), step("facts", "(> x 0)"), step("same", "(> a 0)", 0, 1)]

SIZES, MOMENT = "(>= half_n0 1)", "(>= half_n0 1) (>= step 0)"
PART = {"figure": "(is_natural step)", "before": "(>= x 0)", "after": "(>= y 0)"}


def evaluation(sender, equations="true"):
    """Of a counter that starts at 0, and goes from x to y."""
    fields = {"scope": SIZES, "bounds": SIZES, "safe": "(distinct y 7)", "parts": [PART]}
    return step("evaluation", equations, sender=sender, **fields)


OPENS = "(=> (= y 0) (and (>= y 0) (distinct y 7)))"
KEEPS = "(=> (and (= y (* 2 x)) (>= x 0)) (and (>= y 0) (distinct y 7)))"
GROWS = "(=> (and (= y (* 2 x)) (>= x 0) (> x 3)) (> y x))"
IN_A_ROUND = "(=> (and {} (> (count step) 3)) (> (count (+ step 1)) (count step)))"
ROUNDS = [
    step("facts", "(= y 0)"),
    step("solve", OPENS),
    step("same", OPENS, 0, 1),
    step("facts", "(= y (* 2 x))"),
    step("solve", KEEPS),
    step("same", KEEPS, 3, 4),
    evaluation("", "(= (count 0) y)"),
    evaluation("alice"),
    evaluation("bob"),
    step("invariant", f"(=> (and {MOMENT}) (is_natural step))", 6, 2, 7, 5, 8, 5),
    step("solve", GROWS),
    step("same", GROWS, 3, 10),
    evaluation("bob", "(and (= (count step) x) (= (count (+ step 1)) y))"),
    step("in-every-round", IN_A_ROUND.format(f"{MOMENT} (= (mod step 2) 1)"), 12, 11, 9),
    step("at-opening", f"(=> {SIZES} (>= (count 0) 0))", 6, 2),
]


@pytest.mark.parametrize(
    "steps", [INSTANCE, DISCHARGE, INDUCTION, DEFINE, RECURSIVE, SEQUENCE, CHOICE, SAME, ROUNDS]
)
def test_a_sound_use_of_each_rule_is_accepted(steps):
    assert len(replayed(steps).steps) == len(steps)


def case(steps, changes, blamed, problem):
    changed = [each | changes.get(number, {}) for number, each in enumerate(steps)]
    return pytest.param(
        changed, f"^step {blamed}: .*{problem}", id=f"{steps[-1]['rule']} {problem}"
    )


def formulas(text, *numbers):
    return {number: {"formula": text} for number in numbers}


UNSOUND = [
    case(INSTANCE, formulas("(> (f 2) b)", 1), 1, "no instance"),
    case(INSTANCE, {1: {"formula": "(> (f a) 9)", "values": {"b": "9"}}}, 1, "fixes b"),
    case(INSTANCE, {1: {"values": {"a": "epsilon"}}}, 1, "changes a sort"),
    case(INSTANCE, {1: {"values": {"0": "1"}}}, 1, "not a constant"),
    case(INSTANCE, {0: {"rule": "facts"}}, 1, "local axiom"),
    case(INSTANCE, {1: {"uses": [1]}}, 1, "no earlier step"),
    case(INSTANCE, {1: {"uses": [-1]}}, 1, "no earlier step"),
    case(INSTANCE, {1: {"rule": "obvious"}}, 1, "no rule"),
    case(INSTANCE, formulas("(f a)", 0), 0, "neither true nor false"),
    case(INSTANCE, formulas("(> (f a) 1.0)", 0), 0, "wrong sorts"),
    case(DISCHARGE, {2: {"over": []}}, 4, "fixes a"),
    case(DISCHARGE, formulas("(> (f a) (- 1))", 3), 4, "not the hypothesis"),
    case(DISCHARGE, {0: {"rule": "axiom"}}, 4, "not the hypothesis"),
    case(DISCHARGE, formulas("false", 4), 4, "changes the formula"),
    case(INDUCTION, formulas("(> (f 1) a)", 1), 4, "base is not at 0"),
    case(INDUCTION, formulas("(> (f n) a)", 3), 4, "not at the next number"),
    case(INDUCTION, formulas("(and (>= n 0) false)", 2), 4, "hypothesis is not the claim"),
    case(INDUCTION, {2: {"over": ["n"]}}, 4, "does not count up"),
    case(INDUCTION, formulas("(=> (>= n (- 1)) (> (f n) a))", 4), 4, "does not count up"),
    case(INDUCTION, formulas("(> n a)", 0), 4, "fixes n"),
    case(INDUCTION, {0: {"over": []}}, 4, "fixes a"),
    case(INDUCTION, {0: INDUCTION[2], 1: {"uses": [0]}, 4: {"uses": [1, 3, 0]}}, 4, "fixes n"),
    case(DEFINE, formulas("(= (f a) (+ (f a) 1))", 1), 1, "defined by itself"),
    case(DEFINE, formulas("(= (g a) (+ (f a) 1))", 0), 1, "not new"),
    case(DEFINE, {1: {"formula": "(= (g a) 2)", "symbol": "g"}}, 1, "not new"),
    case(DEFINE, {0: {"rule": "axiom"}}, 1, "not new"),
    case(DEFINE, {1: {"formula": "(= (- a) 1)", "symbol": "-"}}, 1, "not new"),
    case(DEFINE, formulas("(= (f 0) a)", 1), 1, "no equation"),
    case(RECURSIVE, formulas(RECURSION.format(0, "n"), 0), 0, "never end"),
    case(RECURSIVE, formulas("(= (f n) (ite false 0 (f (- n 1))))", 0), 0, "never end"),
    case(RECURSIVE, formulas(RECURSION.format("(+ (f n) 1)", "(- n 1)"), 0), 0, "by itself"),
    case(SEQUENCE, formulas("(= (select (row a) 0) n)", 0), 0, "no equation"),
    case(SEQUENCE, {0: {"over": ["a", "a"]}}, 0, "repeated"),
    case(CHOICE, formulas("(=> true (> (f a) a))", 0), 0, "not a choice"),
    case(CHOICE, formulas("(=> (> b (f a)) (> (f a) (f a)))", 0), 0, "defined by itself"),
    case(SAME, formulas("(> a 1)", 2), 2, "no step that it uses"),
    case(SAME, formulas("(> x 0)", 2), 2, "no step that it uses"),
    case(ROUNDS, {9: {"uses": [7, 5, 7, 5, 8, 5]}}, 9, "lacks its base or a step"),
    case(ROUNDS, {9: {"uses": [6, 2, 7, 5, 7, 5]}}, 9, "lacks its base or a step"),
    case(ROUNDS, {7: {"scope": "(>= step 1)"}}, 9, "lacks its base or a step"),
    case(ROUNDS, formulas(f"(=> {SIZES} (is_natural step))", 9), 9, "not about every moment"),
    case(ROUNDS, formulas(OPENS.replace("= y 0", ">= x 0", 1), 1, 2), 9, "assumes what is not"),
    case(ROUNDS, formulas("(=> (= y (* 2 x)) (>= y 0))", 4, 5), 9, "shows something else"),
    case(ROUNDS, {4: {"rule": "hypothesis"}}, 9, "no proof about a round"),
    case(ROUNDS, formulas(GROWS.replace("> x 3", "> x 4"), 10, 11), 13, "assumes what is not"),
    case(ROUNDS, {11: {"uses": [0, 10]}}, 13, "assumes what is not known"),
    case(ROUNDS, formulas(GROWS.replace("> y x", ">= y x"), 10, 11), 13, "shows something else"),
    case(ROUNDS, formulas(f"(=> (and {MOMENT}) true)", 9), 9, "assumes what is not known"),
    case(ROUNDS, {12: {"parts": [PART | {"before": "true"}]}}, 13, "assumes what is not known"),
    case(ROUNDS, formulas(IN_A_ROUND.format(MOMENT), 13), 13, "beyond the evaluation's scope"),
    case(ROUNDS, {12: {"sender": "alice"}}, 13, "beyond the evaluation's scope"),
    case(ROUNDS, {12: {"scope": "(>= step 1)"}}, 13, "beyond the evaluation's scope"),
    case(ROUNDS, formulas("(= (count step) x)", 12), 13, "paired with no term"),
    case(ROUNDS, {13: {"uses": [12, 11, 5]}}, 13, "no invariant"),
    case(ROUNDS, {14: {"uses": [12, 2]}}, 14, "paired with no term"),
    case(ROUNDS, {13: {"rule": "at-opening"}}, 13, "another round"),
    case(ROUNDS, formulas("(=> true (>= (count 0) 0))", 14), 14, "beyond the evaluation's scope"),
]


@pytest.mark.parametrize(("steps", "problem"), UNSOUND)
def test_an_unsound_use_of_a_rule_is_refused(steps, problem):
    with pytest.raises(CertificateError, match=problem):
        replayed(steps)


def test_a_theorem_about_runs_is_not_carried_to_other_sizes():
    other = step("instance", "(=> (>= 1 1) (>= (count 0) 0))", 14, values={"half_n0": "1"})
    with pytest.raises(CertificateError, match="fixes half_n0"):
        replayed([*ROUNDS, other])


@pytest.mark.parametrize(
    ("steps", "changes", "problem"),
    [
        (DISCHARGE, {"axioms": []}, "step 2 is an unlisted axiom"),
        (INSTANCE, {"hypotheses": []}, "step 0 is an unlisted hypothesis"),
        (SAME, {"axioms": [0]}, "step 1 is an unlisted facts"),
        (INSTANCE, {"statement": "(> (f 2) b)"}, "not the statement"),
        (SAME[:2], {}, "not the statement"),
        (INSTANCE, {"terms": ["(not $0)"]}, "manifest.json: `\\$0` is unknown"),
        (INSTANCE, {"functions": FUNCTIONS | {"a) (assert false": ["Int"]}}, "no new name"),
        (INSTANCE, {"functions": FUNCTIONS | {"true": ["Bool"]}}, "no new name"),
        (INSTANCE, {"sorts": [ROW | {"parts": ["Int", "Row"]}]}, "a sort is unknown"),
        (INSTANCE, {"format": 2}, "no certificate of format 1"),
    ],
)
def test_the_whole_must_be_the_statement_from_what_is_listed(steps, changes, problem):
    with pytest.raises(CertificateError, match=problem):
        replayed(steps, **changes)


@pytest.mark.parametrize("steps", [DISCHARGE, INDUCTION])
def test_a_hypothesis_that_a_rule_removes_need_not_be_listed(steps):
    assert [each.rule for each in replayed(steps, hypotheses=[]).steps[-1].premises] == ["axiom"]


@pytest.mark.parametrize(
    ("text", "shown"),
    [
        ("(- (- a b) (- a (- b)))", "a − b − (a − (−b))"),
        ("(* (+ a b) (div a (* 2 b)))", "(a + b) · (a div (2 · b))"),
        ("(=> (=> (> a 0) false) (not (= a b)))", "(a > 0 ⟹ false) ⟹ ¬(a = b)"),
        ("(and (or true false) true)", "(true or false) and true"),
        ("(/ (to_real (+ a 1)) 2.0)", "(a + 1) / 2"),
        ("(select (row a) (ite true 1 2))", "row(a)[(if true then 1 else 2)]"),
    ],
)
def test_a_readable_formula_keeps_the_parentheses_that_matter(text, shown):
    assert readable(replayed(SAME).read(text)) == shown


def test_the_checker_is_one_short_file_that_needs_only_cvc5():
    text = Path(verify.__file__).read_text("utf-8")
    nodes = list(ast.walk(ast.parse(text)))
    names = [each.module for each in nodes if isinstance(each, ast.ImportFrom)]
    names += [name.name for each in nodes if isinstance(each, ast.Import) for name in each.names]
    assert {name.partition(".")[0] for name in names} - sys.stdlib_module_names == {"cvc5"}
    assert len(text.splitlines()) <= 500
