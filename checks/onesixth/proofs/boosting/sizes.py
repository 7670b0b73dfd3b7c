"""The spec's ℓ and β leave few iterations to the growing of the path."""

from itertools import product

import z3

from onesixth.core.kernel import Theorem, prove
from onesixth.core.model.boosting.sizes import LOG_LOW, PaperSizes
from onesixth.core.model.boosting.transcripts import COUNT, N0
from onesixth.core.model.boosting.vocabulary import BETA, CHUNK, EPSILON, SCALE, SIZES


def iterations_suffice(sizes: PaperSizes) -> Theorem:
    """If `COUNT` − 1 chunks fall short of n0, then `COUNT` ≤ (ε + ε²)·β."""
    # The algebra is done over the reals, where Z3 decides it.
    count, chunk, n0, beta, chunks = z3.Reals("any_count any_chunk any_n0 any_beta any_chunks")
    whole = [(count, COUNT), (chunk, CHUNK), (n0, N0), (beta, BETA)]
    short, few = (count - 1) * chunk < n0, count <= (EPSILON + EPSILON * EPSILON) * beta
    covering = prove(
        "chunks-cover", count - 1 < chunks, given=[short, chunk >= 1, chunks >= n0 / chunk]
    )
    rounded_first = prove(
        "repaired-iterations-suffice",
        few,
        given=[count <= chunks, beta >= 1, beta >= chunks / EPSILON],
        by=[SCALE],
    )
    large = [
        LOG_LOW >= 1,
        chunk >= LOG_LOW,
        EPSILON * n0 >= LOG_LOW,
        beta >= n0 / (EPSILON * LOG_LOW),
    ]
    rounded_last = prove("printed-iterations-suffice", few, given=[short, *large], by=[SCALE])
    short, few = (
        z3.substitute(each, *((real, z3.ToReal(value)) for real, value in whole))
        for each in (short, few)
    )
    facts = [SIZES, sizes.hypothesis, rounded_last.at(*whole)]
    for lemma, ceiling in product((covering, rounded_first), sizes.repaired.ceilings):
        facts.append(lemma.at(*whole, (chunks, ceiling)))
    return prove("iterations-suffice", few, given=[short], by=facts)
