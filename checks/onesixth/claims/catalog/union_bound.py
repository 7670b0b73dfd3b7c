"""The proof of Theorem 5.7: its reduction to large trees, and the arithmetic of its union bound."""

from fractions import Fraction
from itertools import product
from typing import Any

from attrs import asdict, evolve, frozen

from onesixth.cases.code_cases import CodeCase, case_document, fractions_up_to, read_epsilon
from onesixth.cases.sensitivity import arcs_by_layer
from onesixth.cases.small_codes import Labels, all_codes
from onesixth.claims.catalog.prefix_trees import read_tree_case
from onesixth.claims.deductions import Deduction, failed, prove
from onesixth.evidence.case_test import CaseTest, is_repaired
from onesixth.evidence.claim import Claim, Finding, Judgement, Request, Severity, Verdict
from onesixth.files.located import Located
from onesixth_spec.prefix_trees import agreement, prefix_trees
from onesixth_spec.readings import Reading


def in_range(n: int, epsilon: Fraction) -> bool:
    return epsilon < Fraction(1, 2) and (1 - epsilon) * n >= 2


def is_counted(case: CodeCase, reading: Reading) -> Judgement | None:
    """Whether the union bound counts the tree by which a word breaks sensitivity."""
    code, word, epsilon, depth = case.code, case.word, case.epsilon, case.depth
    if not in_range(depth, epsilon):
        return None
    trees = prefix_trees(code, word, epsilon)
    agreed, edges = max((agreement(code, word, tree), len(tree)) for tree in trees)
    if agreed <= (1 + epsilon) * depth:
        return None
    large = (1 + 1 / epsilon) * depth
    # Every subtree extends to one that enters each vertex, and to none larger.
    largest = sum(len({head for _, _, head, _ in arcs}) for arcs in arcs_by_layer(code, depth))
    counted = agreed > epsilon * edges and (is_repaired(reading) or largest >= large)
    text = (
        f"A prefix tree with {edges} edges agrees with the word on {agreed}, so the code is not "
        f"sensitive. The printed union bound counts subtrees with {large} edges or more, and the "
        f"graph's largest has {largest}."
    )
    figures = {"agreement": agreed, "edges": edges, "large": large, "largest_subtree": largest}
    return Judgement(not counted, figures, text)


def check_reduction(request: Request) -> Finding:
    seen, codes = (Labels.MATCHES, "every") if request.deep else (Labels.NONE, "the constant")
    cases = (CodeCase(table, (0, 0, 0), Fraction(1, 3)) for table in all_codes(3, 2, seen))
    scope = f"every binary graph of width ≤ 2 and depth 3, with {codes} code, at ε = 1/3"
    note = "theorem-5.7-arithmetic bounds the extra sum over small trees that the repair adds."
    finding = REDUCTION.search(cases, request, scope, notes=(note,))
    repaired = "it agrees on over an ε share of its edges, however many it has"
    return evolve(finding, conclusion=repaired) if request.repaired else finding


@frozen
class CodeSizes:
    """The alphabets are given by the base-2 logarithms of their sizes."""

    n: int
    epsilon: Fraction
    log_inputs: Fraction
    log_outputs: Fraction


def read_sizes(node: Located) -> CodeSizes:
    fields = node.fields(["n", "epsilon", "log_inputs", "log_outputs"])
    logs = (fields[name].rational(0, 10**15) for name in ("log_inputs", "log_outputs"))
    if any(fields[name].rational().denominator > 10**15 for name in fields):
        node.fail("a denominator may be at most 10^15")
    return CodeSizes(fields["n"].integer(1, 10**15), read_epsilon(fields["epsilon"]), *logs)


def exponents(n: Any, epsilon: Any, log_inputs: Any, log_outputs: Any, repaired: bool) -> list[Any]:
    """The logarithm of each line of the proof's last display."""
    base, terms = 3 + 2 * log_inputs, (1 + 1 / epsilon) * n - 1
    kept = epsilon if repaired else 0
    return [
        n * log_outputs + (base - epsilon * log_outputs) * terms,
        base * terms - (epsilon * n - epsilon) * log_outputs,
        base * terms - (1 + log_inputs) * 6 * (n - 1) / epsilon,
        base * terms - base * 2 * (n - 1) / epsilon,
        -base * ((1 - epsilon) * n - 2 + kept) / epsilon,
        -n / (4 * epsilon),
    ]


def last_display(
    n: Any, epsilon: Any, log_inputs: Any, log_outputs: Any, repaired: bool
) -> list[Deduction]:
    given = [epsilon > 0, 2 * epsilon < 1, (1 - epsilon) * n >= 2, log_inputs >= 0]
    given += [epsilon * epsilon * log_outputs > 6 * (1 + log_inputs)]
    # All that is needed of n being whole. The last step fails for a real n just over 2.
    given += [n >= 3, (n - 3) * (n - 4) >= 0]
    lines = exponents(n, epsilon, log_inputs, log_outputs, repaired)
    names = ("regroup", "alphabet", "common-base", "collect", "last-step")
    return [
        Deduction("ratio-under-a-quarter", given, 3 + 2 * log_inputs - epsilon * log_outputs <= -2),
        *(Deduction(name, given, lines[i] <= lines[i + 1]) for i, name in enumerate(names)),
    ]


def sums(inputs: Any, ratio: Any) -> list[Deduction]:
    """The steps before the last display, where r is `ratio` and s0 is (1 + 1/ε)·n.

    Over large trees the series sums to at most r^s0/(1 − r). Over the small trees of the repaired
    reduction, it grows by B = 8|Σ_in|² a term, and so sums to at most r^s0·B/(B − 1).
    """
    growth, given = 8 * inputs * inputs, [inputs >= 1, ratio > 0, 4 * ratio <= 1]
    return [
        Deduction("subtrees", given, 2 * (inputs + 1) * (inputs + 1) <= growth),
        Deduction("geometric-sums", given, 1 / (1 - ratio) + growth / (growth - 1) <= 1 / ratio),
    ]


def follows(sizes: CodeSizes, reading: Reading) -> Judgement | None:
    numbers = (Fraction(sizes.n), sizes.epsilon, sizes.log_inputs, sizes.log_outputs)
    steps = last_display(*numbers, is_repaired(reading))
    if not all(steps[0].given):
        return None
    wrong, lines = failed(steps), exponents(*numbers, is_repaired(reading))
    text = (
        f"The last two lines of the display are 2^({lines[-2]}) and 2^({lines[-1]}). "
        f"The steps that do not follow: {', '.join(wrong) or 'none'}."
    )
    return Judgement(bool(wrong), {"failed_steps": wrong, "exponents": lines}, text)


def check_arithmetic(request: Request) -> Finding:
    import z3

    most = 40 if request.deep else 8
    grid = product(range(1, most + 1), fractions_up_to(most), map(Fraction, (1, 2, 0)))
    cases = (CodeSizes(n, epsilon, log, 6 * (1 + log) / epsilon**2 + 1) for n, epsilon, log in grid)
    scope = f"n ≤ {most}, ε with a denominator ≤ {most}, and |Σ_in| = 1, 2 or 4"
    searched = ARITHMETIC.search(cases, request, scope)
    n, epsilon, log_inputs, log_outputs = z3.Reals("n epsilon log_inputs log_outputs")
    steps = sums(*z3.Reals("inputs ratio"))
    steps += last_display(n, epsilon, log_inputs, log_outputs, request.repaired)
    everything = "every n, ε and pair of alphabets that the theorem allows"
    trusts = (
        "A geometric series with first term a and ratio r < 1 sums to at most a/(1 − r).",
        "The display's lines may be compared by their logarithms, which obey the usual laws.",
    )
    return prove(ARITHMETIC.claim_id, steps, request, searched, everything, trusts=trusts)


REDUCTION = CaseTest("theorem-5.7-reduction", read_tree_case, case_document, is_counted)
ARITHMETIC = CaseTest("theorem-5.7-arithmetic", read_sizes, asdict, follows)

CLAIMS = (
    Claim(
        id=REDUCTION.claim_id,
        title="The union bound of Theorem 5.7 counts every way to break sensitivity",
        hypothesis="ε < 1/2, n ≥ 2/(1 − ε), and a prefix tree agrees on over (1 + ε)·n edges",
        conclusion="it agrees on over an ε share, and lies in a subtree of (1 + 1/ε)·n edges",
        check=check_reduction,
        expected=Verdict.EXHAUSTED,
        expected_printed=Verdict.REFUTED,
        repair="count the smaller trees too, in place of extending them",
        severity=Severity.PROOF_GAP,
        judge=REDUCTION.judge,
    ),
    Claim(
        id=ARITHMETIC.claim_id,
        title="The arithmetic in the proof of Theorem 5.7",
        hypothesis="0 < ε < 1/2, n ≥ 2/(1 − ε) is whole, and |Σ_out| > (2|Σ_in|)^(6/ε²)",
        conclusion="the sum that Lemmas 5.8 and 5.9 give is at most 2^(−n/4ε), line by line",
        check=check_arithmetic,
        expected=Verdict.PROVED,
        expected_printed=Verdict.REFUTED,
        repair="keep the ε that the last but one line drops from the exponent",
        severity=Severity.PROOF_GAP,
        judge=ARITHMETIC.judge,
    ),
)
