"""Prefix trees and subtrees: Lemmas 5.4, 5.5 and 5.8."""

from collections import Counter
from functools import partial
from itertools import chain, combinations
from math import prod
from random import Random

from attrs import evolve

from onesixth.cases.code_cases import (
    CodeCase,
    all_match_cases,
    case_document,
    random_cases,
    read_case,
    smaller_cases,
)
from onesixth.cases.small_codes import Labels, SmallCode, all_codes, code_document, read_code
from onesixth.claims.layered_claims import GROUP, prove_or_refute
from onesixth.core.model.arcs import arcs_by_layer
from onesixth.evidence.case_test import CaseTest, is_repaired
from onesixth.evidence.claim import Claim, Finding, Judgement, Request, Severity, Verdict
from onesixth.files.located import Located
from onesixth_spec.prefix_trees import agreement, all_listed, prefix_trees, prefix_trees_of
from onesixth_spec.readings import Reading

MOST_UNIONS = 100_000


def read_tree_case(node: Located) -> CodeCase:
    """A case in which the spec can try every choice of one path, or none, to each vertex."""
    case = read_case(node)
    graph = case.code.graph
    ends = (Counter(map(graph.end, graph.paths(n))) for n in range(1, case.depth + 1))
    if prod(1 + paths for layer in ends for paths in layer.values()) > MOST_UNIONS:
        node.fail(f"the graph is too large: it has over {MOST_UNIONS:,} unions of paths to try")
    return case


def search_trees(statement: CaseTest[CodeCase], request: Request) -> Finding:
    depth, width, samples = (3, 2, 300) if request.deep else (2, 4, 60)
    sampled = random_cases(Random(request.seed), samples, depth + 1, 2, range(2, 4))
    graphs = f"width ≤ {width} and depth ≤ {depth}"
    return statement.search(
        chain(all_match_cases(depth, width), sampled),
        request,
        f"every binary graph of {graphs}, code, word and ε",
        notes=(f"The search ends with {samples} random cases of depth {depth + 1}.",),
    )


def has_prefix_trees(case: CodeCase, _reading: Reading) -> Judgement | None:
    code = case.code
    listed = sorted(all_listed(code, case.word, case.epsilon))
    if not listed:
        return None
    # A tree for all of L gives one for each subset: leave out the other vertices' paths.
    found = next(prefix_trees_of(code, case.word, case.epsilon, listed), None) is not None
    figures = {"listed": listed, "several_listed": len(listed) > 1}
    text = f"The {len(listed)} vertices of L have {'a' if found else 'no'} prefix tree."
    return Judgement(not found, figures, text)


def trees_agree(case: CodeCase, reading: Reading) -> Judgement | None:
    code, word, epsilon = case.code, case.word, case.epsilon
    trees = [t for t in prefix_trees(code, word, epsilon) if t or not is_repaired(reading)]
    if not trees:
        return None
    margin, edges, agreed = min(
        (agreed - epsilon * len(tree), len(tree), agreed)
        for tree in trees
        for agreed in [agreement(code, word, tree)]
    )
    figures = {"edges": edges, "agreement": agreed, "disagreeing_edges": edges - agreed}
    text = (
        f"A prefix tree with {edges} edges agrees with the word on {agreed}, "
        f"and the lemma asks for more than {epsilon * edges}."
    )
    return Judgement(margin <= 0, figures, text)


def check_agreement(request: Request) -> Finding:
    search = partial(search_trees, AGREEMENT)
    if not request.repaired:
        return search(request)
    finding = prove_or_refute(AGREEMENT.claim_id, request, search)
    return evolve(finding, hypothesis="PT is a prefix tree of the word w, and has an edge")


def subtree_counts(table: SmallCode) -> Counter[int]:
    """How many rooted subtrees have each number of edges."""
    trees = Counter({(frozenset([0]), 0): 1})
    for arcs in arcs_by_layer(table.code, table.depth):
        grown: Counter[tuple[frozenset[int], int]] = Counter()
        for (tails, size), count in trees.items():
            ways = Counter(head for tail, _, head, _ in arcs if tail in tails)
            for heads in (h for n in range(len(ways) + 1) for h in combinations(ways, n)):
                grown[frozenset(heads), size + len(heads)] += count * prod(ways[h] for h in heads)
        trees = grown
    counts: Counter[int] = Counter()
    for (_, size), count in trees.items():
        counts[size] += count
    return counts


def subtree_bound(letters: int, size: int) -> int:
    return int((letters + 1) ** (2 * size))


def few_subtrees(table: SmallCode, _reading: Reading) -> Judgement:
    letters, counts = len(table.code.graph.alphabet), subtree_counts(table)
    too_many = [size for size, count in counts.items() if count > subtree_bound(letters, size)]
    figures = {"subtrees_by_size": [counts[size] for size in sorted(counts)]}
    text = f"The sizes with more rooted subtrees than the lemma allows: {sorted(too_many)}."
    return Judgement(bool(too_many), figures, text)


def check_subtrees(request: Request) -> Finding:
    depth, width = (4, 3) if request.deep else (3, 4)
    graphs = (g for each in range(1, depth + 1) for g in all_codes(each, width, Labels.NONE))
    scope = f"every binary graph of width ≤ {width} and depth ≤ {depth}, and every size"
    return SUBTREES.search(graphs, request, scope)


EXISTENCE = CaseTest(
    "lemma-5.4", read_tree_case, case_document, has_prefix_trees, ("several_listed",), smaller_cases
)
AGREEMENT = CaseTest(
    "lemma-5.5", read_tree_case, case_document, trees_agree, ("disagreeing_edges",), smaller_cases
)
SUBTREES = CaseTest("lemma-5.8", read_code, code_document, few_subtrees)

CLAIMS = (
    Claim(
        id=EXISTENCE.claim_id,
        title="Prefix trees exist",
        hypothesis="S is a set of vertices from the lists of a word",
        conclusion="some choice of one close path to each vertex of S forms a tree",
        check=lambda request: prove_or_refute(
            EXISTENCE.claim_id, request, partial(search_trees, EXISTENCE)
        ),
        expected=Verdict.PROVED,
        judge=EXISTENCE.judge,
        effort=0.1,
        shares=GROUP,
    ),
    Claim(
        id=AGREEMENT.claim_id,
        title="A prefix tree agrees with its word",
        hypothesis="PT is a prefix tree of the word w",
        conclusion="more than ε·|PT| of its edges match w",
        check=check_agreement,
        expected=Verdict.PROVED,
        expected_printed=Verdict.REFUTED,
        repair="ask that PT has an edge",
        severity=Severity.SLIP,
        judge=AGREEMENT.judge,
        effort=0.2,
        shares=GROUP,
    ),
    Claim(
        id=SUBTREES.claim_id,
        title="A layered graph has few subtrees",
        hypothesis="G is a layered graph over Σ_in",
        conclusion="it has at most (|Σ_in| + 1)^(2s) rooted subtrees with s edges",
        check=check_subtrees,
        expected=Verdict.EXHAUSTED,
        judge=SUBTREES.judge,
    ),
)
