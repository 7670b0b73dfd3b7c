"""The proof of Theorem 5.7: its reduction to large trees, and the arithmetic of its union bound."""

from fractions import Fraction
from itertools import product
from typing import Annotated

from attrs import asdict, evolve, frozen

from onesixth.cases.code_cases import CodeCase, case_document, fractions_up_to
from onesixth.cases.small_codes import Labels, all_codes
from onesixth.claims.catalog.prefix_trees import read_tree_case
from onesixth.claims.deductions import failed, prove
from onesixth.core.model.arcs import arcs_by_layer
from onesixth.core.statements.paper_lines import exponents, last_display
from onesixth.evidence.case_test import CaseTest, is_repaired
from onesixth.evidence.claim import Claim, Finding, Judgement, Request, Severity, Verdict
from onesixth.evidence.records import Epsilon, rational, record, whole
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

    n: Annotated[int, whole(1, 10**15)]
    epsilon: Epsilon
    log_inputs: Annotated[Fraction, rational(0, 10**15, denominator_power=15)]
    log_outputs: Annotated[Fraction, rational(0, 10**15, denominator_power=15)]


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
    from onesixth.core.statements import arithmetic

    most = 40 if request.deep else 8
    grid = product(range(1, most + 1), fractions_up_to(most), map(Fraction, (1, 2, 0)))
    cases = (CodeSizes(n, epsilon, log, 6 * (1 + log) / epsilon**2 + 1) for n, epsilon, log in grid)
    scope = f"n ≤ {most}, ε with a denominator ≤ {most}, and |Σ_in| = 1, 2 or 4"
    searched = ARITHMETIC.search(cases, request, scope)
    everything = "every n, ε and pair of alphabets that the theorem allows"
    return prove(arithmetic.union_bound, request, searched, everything)


REDUCTION = CaseTest("theorem-5.7-reduction", read_tree_case, case_document, is_counted)
ARITHMETIC = CaseTest("theorem-5.7-arithmetic", record(CodeSizes), asdict, follows)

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
