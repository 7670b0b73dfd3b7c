"""Decoding a sensitive code: Definition 5.10, Theorem 5.11 and Lemma 5.12."""

from collections.abc import Sequence
from fractions import Fraction
from itertools import chain
from random import Random

from onesixth.cases.code_cases import (
    CodeCase,
    all_cases,
    case_document,
    random_cases,
    read_case,
    smaller_cases,
)
from onesixth.evidence.claim import Claim, Finding, Judgement, Request, Verdict
from onesixth.evidence.statement import Statement, is_repaired
from onesixth_spec.decoding import only_vertex
from onesixth_spec.layered import hamming_distance
from onesixth_spec.readings import Reading


def search_codes(
    statement: Statement[CodeCase], request: Request, below: Fraction, *notes: str
) -> Finding:
    """From ε = `below` up, the claim's bound is n or more and says nothing."""
    depth, width, samples = (3, 2, 5000) if request.deep else (2, 4, 200)
    sampled = random_cases(Random(request.seed), samples, 6, 3, range(4, 33), below)
    return statement.search(
        chain(all_cases(depth, width, below), sampled),
        request,
        f"every binary graph of width ≤ {width} and depth ≤ {depth}, code, word and ε < {below}",
        notes=(f"The search ends with {samples:,} random cases of depth 6.", *notes),
    )


def short_lists(case: CodeCase, _reading: Reading) -> Judgement | None:
    if not case.sensitive:
        return None
    long = [index for index, listed in enumerate(case.lists, 1) if len(listed) > 1]
    allowed = case.epsilon * case.depth
    text = f"The lists at {long} hold several vertices, and the lemma allows {allowed} such lists."
    return Judgement(len(long) > allowed, {"long_lists": long, "allowed": allowed}, text)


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


DEFINITION = Statement(
    "definition-5.10", read_case, case_document, decodes_as_defined, ("misdecoded",), smaller_cases
)
DECODING = Statement(
    "theorem-5.11", read_case, case_document, decodes_by_suffixes, ("misdecoded",), smaller_cases
)
LIST_SIZE = Statement(
    "lemma-5.12", read_case, case_document, short_lists, ("long_lists",), smaller_cases
)

_FEW_MISSES = "CDec gives x's vertex at all but 2εn of the places where w matches C(x)"

CLAIMS = (
    Claim(
        id=DEFINITION.claim_id,
        title="CDec, with the distance that its definition names, meets Theorem 5.11",
        hypothesis="C is ε-sensitive, and CDec compares paths with the word by the distance Δ",
        conclusion=_FEW_MISSES,
        check=lambda request: search_codes(DEFINITION, request, Fraction(1, 2)),
        expected=Verdict.EXHAUSTED,
        expected_printed=Verdict.REFUTED,
        repair="read Δ as Δ_sfx, as the proof of Theorem 5.11 does",
        judge=DEFINITION.judge,
    ),
    Claim(
        id=DECODING.claim_id,
        title="A sensitive code decodes at most places that match",
        hypothesis="C is ε-sensitive of depth n, x is a path and w is a word",
        conclusion=_FEW_MISSES,
        check=lambda request: search_codes(
            DECODING, request, Fraction(1, 2), "CDec uses Δ_sfx here; see definition-5.10."
        ),
        expected=Verdict.EXHAUSTED,
        judge=DECODING.judge,
    ),
    Claim(
        id=LIST_SIZE.claim_id,
        title="Most lists hold at most one vertex",
        hypothesis="C is ε-sensitive of depth n, and w is a word",
        conclusion="at most εn of the lists L_i, for that same ε, hold more than one vertex",
        check=lambda request: search_codes(LIST_SIZE, request, Fraction(1)),
        expected=Verdict.EXHAUSTED,
        judge=LIST_SIZE.judge,
    ),
)
