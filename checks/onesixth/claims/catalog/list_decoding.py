"""Decoding a sensitive code: Definition 5.10, Theorem 5.11 and Lemma 5.12."""

from collections.abc import Sequence
from fractions import Fraction
from functools import partial
from itertools import chain
from random import Random

from attrs import evolve

from onesixth.cases.code_cases import (
    CodeCase,
    all_cases,
    case_document,
    random_cases,
    read_case,
    smaller_cases,
)
from onesixth.claims.layered_claims import GROUP, prove_or_refute
from onesixth.evidence.case_test import CaseTest, is_repaired
from onesixth.evidence.claim import Claim, Finding, Judgement, Request, Severity, Verdict
from onesixth_spec.decoding import close_paths, only_vertex
from onesixth_spec.layered import hamming_distance
from onesixth_spec.readings import Reading


def search_codes(statement: CaseTest[CodeCase], below: Fraction, request: Request) -> Finding:
    """From ε = `below` up, the claim's bound is n or more and says nothing."""
    depth, width, samples = (3, 2, 5000) if request.deep else (2, 4, 200)
    sampled = random_cases(Random(request.seed), samples, 6, 3, range(4, 33), below)
    return statement.search(
        chain(all_cases(depth, width, below), sampled),
        request,
        f"every binary graph of width ≤ {width} and depth ≤ {depth}, code, word and ε < {below}",
        notes=(f"The search ends with {samples:,} random cases of depth 6.",),
    )


def short_lists(case: CodeCase, _reading: Reading) -> Judgement | None:
    if not case.sensitive:
        return None
    long = [index for index, listed in enumerate(case.lists, 1) if len(listed) > 1]
    allowed = case.epsilon * case.depth
    text = f"The lists at {long} hold several vertices, and the lemma allows {allowed} such lists."
    return Judgement(len(long) > allowed, {"long_lists": long, "allowed": allowed}, text)


def reaches_last_layer(case: CodeCase, reading: Reading) -> Judgement | None:
    """Whether the tree in the proof of Lemma 5.12 has an edge in every layer.

    It is a prefix tree of L, so it goes as deep as the last list that is not empty.
    """
    long = [index for index, listed in enumerate(case.lists, 1) if len(listed) > 1]
    if not long or not case.sensitive:
        return None
    if is_repaired(reading):
        listed_path, *_ = close_paths(case.code, case.word[: long[-1]], case.epsilon)
        followed = case.code.encode(listed_path.ljust(case.depth, case.code.graph.alphabet[0]))
        case = evolve(case, word=case.word[: long[-1]] + followed[long[-1] :])
    deepest = max(index for index, listed in enumerate(case.lists, 1) if listed)
    text = (
        f"The lists at {long} hold several vertices. A prefix tree of L ends in layer {deepest}, "
        f"and the proof counts a matching edge in each of {case.depth} layers."
    )
    return Judgement(deepest < case.depth, {"long_lists": long, "deepest": deepest}, text)


def decodes(case: CodeCase, lists: Sequence[set[int]]) -> Judgement:
    """Theorem 5.11 for the path that is decoded worst, when CDec picks from `lists`."""
    code, decoded = case.code, [only_vertex(listed) for listed in lists]
    # The misses on the way to a vertex do not affect later ones, so keep the worst path to each.
    worst: dict[int, tuple[list[int], str]] = {code.graph.root: ([], "")}
    for layer, symbol in enumerate(case.word):
        extended = [
            (child, misses + [layer + 1] * (matched and decoded[layer] != child), path + edge)
            for vertex, (misses, path) in worst.items()
            for edge in code.graph.alphabet
            for child in [code.graph.move(layer, vertex, edge)]
            for matched in [code.label(layer, vertex, edge) == symbol]
        ]
        ranked = sorted(extended, key=lambda entry: len(entry[1]))
        worst = {child: (misses, path) for child, misses, path in ranked}
    misses, path = max(worst.values(), key=lambda entry: len(entry[0]))
    allowed = 2 * case.epsilon * case.depth
    text = (
        f"The word matches the encoding of the path {path} at {misses}, yet CDec does not give the "
        f"path's vertex there. Theorem 5.11 allows {allowed} such places."
    )
    figures = {"path": path, "misdecoded": misses, "allowed": allowed}
    return Judgement(len(misses) > allowed, figures, text)


def decodes_by_suffixes(case: CodeCase, _reading: Reading) -> Judgement | None:
    return decodes(case, case.lists) if case.sensitive else None


def decodes_as_defined(case: CodeCase, reading: Reading) -> Judgement | None:
    if is_repaired(reading) or not case.sensitive:
        return decodes_by_suffixes(case, reading)
    code = case.code
    lists = [
        {
            code.graph.end(path)
            for path in code.graph.paths(length)
            if hamming_distance(code.encode(path), case.word[:length]) < 1 - case.epsilon
        }
        for length in range(1, case.depth + 1)
    ]
    return decodes(case, lists)


DEFINITION = CaseTest(
    "definition-5.10", read_case, case_document, decodes_as_defined, ("misdecoded",), smaller_cases
)
DECODING = CaseTest(
    "theorem-5.11", read_case, case_document, decodes_by_suffixes, ("misdecoded",), smaller_cases
)
LIST_SIZE = CaseTest(
    "lemma-5.12", read_case, case_document, short_lists, ("long_lists",), smaller_cases
)

FULL_DEPTH = CaseTest(
    "lemma-5.12-depth", read_case, case_document, reaches_last_layer, (), smaller_cases
)


def check_definition(request: Request) -> Finding:
    search = partial(search_codes, DEFINITION, Fraction(1, 2))
    if not request.repaired:
        return search(request)
    finding = prove_or_refute(DEFINITION.claim_id, request, search)
    return evolve(finding, hypothesis=_compared_by("Δ_sfx"))


def check_depth(request: Request) -> Finding:
    search = partial(search_codes, FULL_DEPTH, Fraction(1))
    if not request.repaired:
        return search(request)
    conclusion = "some word has at least as many long lists as w, and a vertex in its list L_n"
    return evolve(prove_or_refute(FULL_DEPTH.claim_id, request, search), conclusion=conclusion)


def _compared_by(distance: str) -> str:
    return f"C is ε-sensitive, and CDec compares paths with the word by the distance {distance}"


_FEW_MISSES = "CDec gives x's vertex at all but 2εn of the places where w matches C(x)"

CLAIMS = (
    Claim(
        id=DEFINITION.claim_id,
        title="CDec, with the distance that its definition names, meets Theorem 5.11",
        hypothesis=_compared_by("Δ"),
        conclusion=_FEW_MISSES,
        check=check_definition,
        expected=Verdict.PROVED,
        expected_printed=Verdict.REFUTED,
        repair="read Δ as Δ_sfx, as the proof of Theorem 5.11 does",
        severity=Severity.SLIP,
        judge=DEFINITION.judge,
        effort=0.1,
        shares=GROUP,
    ),
    Claim(
        id=DECODING.claim_id,
        title="A sensitive code decodes at most places that match",
        hypothesis="C is ε-sensitive of depth n, x is a path, w is a word, and CDec uses Δ_sfx",
        conclusion=_FEW_MISSES,
        check=lambda request: prove_or_refute(
            DECODING.claim_id, request, partial(search_codes, DECODING, Fraction(1, 2))
        ),
        expected=Verdict.PROVED,
        judge=DECODING.judge,
        effort=1,
        shares=GROUP,
    ),
    Claim(
        id=LIST_SIZE.claim_id,
        title="Most lists hold at most one vertex",
        hypothesis="C is ε-sensitive of depth n, and w is a word",
        conclusion="at most εn of the lists L_i, for that same ε, hold more than one vertex",
        check=lambda request: prove_or_refute(
            LIST_SIZE.claim_id, request, partial(search_codes, LIST_SIZE, Fraction(1))
        ),
        expected=Verdict.PROVED,
        judge=LIST_SIZE.judge,
        effort=0.1,
        shares=GROUP,
    ),
    Claim(
        id=FULL_DEPTH.claim_id,
        title="The tree in the proof of Lemma 5.12 reaches the last layer",
        hypothesis="C is ε-sensitive of depth n, and a list of the word w holds several vertices",
        conclusion="a prefix tree of L has an edge in each of the n layers",
        check=check_depth,
        expected=Verdict.PROVED,
        expected_printed=Verdict.REFUTED,
        repair="after its last long list, change w to follow a listed path",
        severity=Severity.PROOF_GAP,
        judge=FULL_DEPTH.judge,
        effort=0.1,
        shares=GROUP,
    ),
)
