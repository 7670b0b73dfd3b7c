"""That the spec's functions compute the notions of `core.model.layered`, at every size.

A claim about layered codes includes the contracts of the functions that it is about.
"""

import z3
from z3 import And, Implies

from onesixth.core.kernel import Formula
from onesixth.core.model.layered import (
    RUN,
    alpha,
    below,
    decodes,
    differences,
    encoding,
    i,
    in_s,
    k,
    listed,
    n,
    near,
    p,
    r,
    rounds,
    s,
    size_of_s,
    t,
    v,
    vertex,
    w,
)
from onesixth.core.model.layered_source import functions as spec
from onesixth.core.model.layered_source.sorts import (
    MOMENT,
    NUMBER_SETS,
    VERTEX_SETS,
    packed,
    part_of,
)
from onesixth.core.model.notions import epsilon, parts_of

RUN_LENGTHS = [z3.Int(f"{each}_length") for each in RUN]
LATEST = packed(
    MOMENT, rounds + 1, *(part_of(each, 0, end) for each, end in zip(RUN, RUN_LENGTHS, strict=True))
)
"""The moment by which so many `rounds` of the run have been delivered."""


def _encodes(word: Formula, first_layer: Formula) -> Formula:
    source, start, length = parts_of(word)
    is_right = source[start + i] == encoding(p)[first_layer + i]
    return And(length == n, Implies(below(i, n), is_right))


_differing = spec.HAMMING(part_of(r, t, n), part_of(s, t, n))
_distance = spec.SUFFIX(part_of(r, 0, n), part_of(s, 0, n))
_found, _decoded = parts_of(spec.DECODE(part_of(w, 0, n), epsilon))
_set_s = spec.BAD_ROUNDS(epsilon, LATEST)
_IS_DELIVERED = And(k >= 1, k <= rounds)

CONTRACTS = {
    spec.HAMMING: Implies(
        And(t >= 0, n >= 0),
        And(_differing >= 0, _differing == differences(r, s, t + n) - differences(r, s, t)),
    ),
    spec.SUFFIX: Implies(
        And(alpha > 0, n >= 0), And(_distance >= 0, (_distance < alpha) == near(r, s, alpha, n))
    ),
    spec.END: Implies(n >= 0, spec.END(part_of(p, 0, n)) == vertex(p, n)),
    spec.ENCODE_FROM: Implies(
        And(t >= 0, n >= 0), _encodes(spec.ENCODE_FROM(t, vertex(p, t), part_of(p, t, n)), t)
    ),
    spec.ENCODE: Implies(n >= 0, _encodes(spec.ENCODE(part_of(p, 0, n)), 0)),
    spec.LIST: Implies(
        n >= 0, VERTEX_SETS.has(spec.LIST(part_of(w, 0, n), epsilon), v) == listed(w, n, v)
    ),
    spec.DECODE: Implies(n >= 0, And(_found, _decoded == v) == decodes(w, n, v)),
    spec.IS_BAD_ROUND: Implies(
        And(spec.is_whole(LATEST), _IS_DELIVERED),
        spec.IS_BAD_ROUND(epsilon, LATEST, k) == in_s(*RUN, k),
    ),
    spec.BAD_ROUNDS: Implies(
        spec.is_whole(LATEST),
        And(
            NUMBER_SETS.has(_set_s, k) == And(_IS_DELIVERED, in_s(*RUN, k)),
            NUMBER_SETS.size(_set_s) == size_of_s(*RUN, rounds),
        ),
    ),
}

APART = [
    (each, z3.Const(f"any_{each}", each.sort()))
    for each in (epsilon, alpha, i, k, n, t, rounds, v, p, r, s, w, *RUN, *RUN_LENGTHS)
]
"""In a claim, a contract has constants of its own, so the claim's hypotheses do not narrow it."""

DISTANCES = (spec.HAMMING, spec.SUFFIX)
ENCODINGS = (*DISTANCES, spec.END, spec.ENCODE_FROM, spec.ENCODE)
DECODING = (*ENCODINGS, spec.LIST, spec.DECODE)
SET_S = (*DECODING, spec.IS_BAD_ROUND, spec.BAD_ROUNDS)
