"""What the claims of Section 5 and Lemma 6.9 say, in the terms of `core.model.layered`.

The code has n layers, w is a word, and p is a path. Each conclusion is then joined by the contracts
which say that the spec's own functions compute the claim's notions.
"""

from attrs import evolve
from z3 import And, Implies, substitute

from onesixth.core.model.layered import (
    EPSILON_IN_RANGE,
    RUN,
    WITHIN_THE_CODE,
    agreement,
    all_listed,
    alpha,
    ambiguous_lists,
    beta,
    differences,
    edges,
    ends,
    far_prefixes,
    has_continuation,
    has_prefix_tree,
    injective,
    is_prefix_tree,
    lengths,
    m,
    misdecodings,
    misreadings,
    n,
    p,
    paths,
    r,
    rounds,
    s,
    sensitive,
    size_of_s,
    w,
)
from onesixth.core.model.notions import epsilon
from onesixth.core.statement import Statement
from onesixth.core.statements.layered_contracts import (
    APART,
    CONTRACTS,
    DECODING,
    DISTANCES,
    ENCODINGS,
    SET_S,
)
from onesixth_spec.readings import REPAIRED

_SENSITIVE_CODE = (EPSILON_IN_RANGE, n >= 0, sensitive(n))
_FEW_MISDECODINGS = misdecodings(p, w, n) <= 2 * epsilon * n

_SECTION_5 = (
    Statement(
        claim_id="lemma-5.4",
        given=(n >= 0, all_listed(ends, lengths, m, w, n)),
        conclusion=has_prefix_tree(ends, lengths, m, w, n),
    ),
    # The repair is the last hypothesis: the tree has an edge.
    Statement(
        claim_id="lemma-5.5",
        given=(
            n >= 0,
            m >= 0,
            is_prefix_tree(paths, lengths, m, w, n),
            edges(paths, lengths, m, n) > 0,
        ),
        conclusion=agreement(paths, lengths, m, w, n) > epsilon * edges(paths, lengths, m, n),
        reading=REPAIRED,
    ),
    Statement(
        claim_id="definition-5.6-injective",
        given=(epsilon > 0, n >= 0, injective(n)),
        conclusion=sensitive(n),
    ),
    # With Δ read as Δ_sfx, the claim about Definition 5.10 is Theorem 5.11.
    Statement(
        claim_id="definition-5.10",
        given=_SENSITIVE_CODE,
        conclusion=_FEW_MISDECODINGS,
        reading=REPAIRED,
    ),
    Statement(
        claim_id="theorem-5.11",
        given=_SENSITIVE_CODE,
        conclusion=_FEW_MISDECODINGS,
    ),
    Statement(
        claim_id="lemma-5.12",
        given=_SENSITIVE_CODE,
        conclusion=ambiguous_lists(w, n) <= epsilon * n,
    ),
    # The step that the proof of Lemma 5.12 lacks. It holds of any code and any word.
    Statement(
        claim_id="lemma-5.12-depth",
        given=(EPSILON_IN_RANGE, n >= 0),
        conclusion=has_continuation(w, n),
        reading=REPAIRED,
    ),
    Statement(
        claim_id="lemma-5.13",
        given=(alpha > 0, n >= 0, differences(r, s, n) == beta * n),
        conclusion=n - far_prefixes(r, s, alpha, n) >= (1 - beta / alpha) * n,
    ),
)

_SENSITIVE_RUN = (EPSILON_IN_RANGE, WITHIN_THE_CODE, sensitive(n))
_SIZE_OF_S = size_of_s(*RUN, rounds)

_LEMMA_6_9 = (
    # The paper counts on n = 2K layers, and a run of K rounds walks 2K + 2.
    Statement(
        claim_id="lemma-6.9",
        given=_SENSITIVE_RUN,
        conclusion=And(
            10 * epsilon * n >= _SIZE_OF_S,
            Implies(And(rounds >= 1, n <= 2 * rounds + 2), 20 * epsilon * rounds >= _SIZE_OF_S),
        ),
    ),
    Statement(
        claim_id="lemma-6.9-sharp",
        given=_SENSITIVE_RUN,
        conclusion=3 * epsilon * n + 5 * epsilon * rounds >= _SIZE_OF_S,
    ),
    Statement(
        claim_id="lemma-6.9-injective",
        given=(EPSILON_IN_RANGE, injective(n), WITHIN_THE_CODE),
        conclusion=And(
            misreadings(p, w, rounds) <= epsilon * rounds, 4 * epsilon * rounds >= _SIZE_OF_S
        ),
    ),
)

READ_FOR = {
    **{each.claim_id: DECODING for each in _SECTION_5},
    **dict.fromkeys(("lemma-5.4", "lemma-5.5", "definition-5.6-injective"), ENCODINGS),
    "lemma-5.13": DISTANCES,
    **{each.claim_id: SET_S for each in _LEMMA_6_9},
}
"""The functions of the spec that each claim is about."""


def _about_the_spec(claim: Statement) -> Statement:
    contracts = (substitute(CONTRACTS[each], *APART) for each in READ_FOR[claim.claim_id])
    return evolve(claim, conclusion=And(claim.conclusion, *contracts))


STATEMENTS = {each.claim_id: _about_the_spec(each) for each in (*_SECTION_5, *_LEMMA_6_9)}
