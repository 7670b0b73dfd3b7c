"""The spec's distances, a path's end and its encoding are those of the formulas."""

import z3
from z3 import And, Implies

from onesixth.core.kernel import Formula, Theorem, induction, prove
from onesixth.core.model.layered import (
    alpha,
    below,
    differences,
    encoding,
    i,
    j,
    k,
    n,
    near,
    p,
    r,
    s,
    t,
    vertex,
)
from onesixth.core.model.layered_source.functions import ENCODE, ENCODE_FROM, END, HAMMING, SUFFIX
from onesixth.core.model.layered_source.sorts import part_of
from onesixth.proofs.layered.contracts.calls import Call, about, prove_contract
from onesixth.proofs.layered.notation import deciding, instance, unfold


@about(HAMMING, t, n)
def hamming_distance() -> Theorem:
    call = Call(HAMMING, part_of(r, t, n), part_of(s, t, n))
    total, expected = call.state("sum", k), differences(r, s, t + k) - differences(r, s, t)
    counted = induction(
        "hamming_distance-counts",
        k,
        Implies(And(t >= 0, k <= n), And(total >= 0, total == expected)),
        base=[call.equations()],
        step=lambda so_far: [so_far, call.equations(k), *unfold(differences(r, s, t + k + 1))],
    )
    return prove_contract(HAMMING, [call.equations(), counted.at((k, n))])


@about(SUFFIX)
def suffix_distance() -> Theorem:
    call, is_near = Call(SUFFIX, part_of(r, 0, n), part_of(s, 0, n)), near(r, s, alpha, n)
    (doubted,) = deciding(is_near)
    top, bottom = z3.Reals("top bottom")
    dividing = prove(
        "a-share-is-under-alpha",
        And(top / bottom >= 0, (top / bottom < alpha) == (top < alpha * bottom)),
        given=[top >= 0, bottom > 0],
    )

    def is_under(start: Formula) -> Formula:
        return differences(r, s, n) - differences(r, s, start) < alpha * (n - start)

    greatest = call.state("max", k)
    bounded = And(
        greatest >= 0,
        Implies(is_near, greatest < alpha),
        Implies(And(greatest < alpha, below(j, k)), is_under(j)),
    )
    suffix = z3.ToReal(HAMMING(part_of(r, k, n - k), part_of(s, k, n - k)))
    found = induction(
        "suffix_distance-takes-the-greatest",
        k,
        Implies(And(alpha > 0, k <= n), bounded),
        base=[call.equations()],
        step=lambda so_far: [
            so_far,
            call.equations(k),
            hamming_distance(k, n - k),
            dividing.at((top, suffix), (bottom, z3.ToReal(n - k))),
            *instance(is_near, k),
        ],
    )
    at_the_end = found.at((k, n), (j, doubted))
    return prove_contract(SUFFIX, [call.equations(), at_the_end, *unfold(is_near)])


def _walks(name: str, call: Call, start: Formula) -> Theorem:
    """The loop's vertex is the path's, for a loop that starts in this layer."""
    return induction(
        f"{name}-walks-the-path",
        k,
        Implies(And(start >= 0, k <= n), call.state("vertex", k) == vertex(p, start + k)),
        base=[call.equations(), *unfold(vertex(p, 0))],
        step=lambda so_far: [so_far, call.equations(k), *unfold(vertex(p, start + k + 1))],
    )


@about(END, p, n)
def end() -> Theorem:
    call = Call(END, part_of(p, 0, n))
    return prove_contract(END, [call.equations(), _walks("end", call, 0).at((k, n))])


@about(ENCODE_FROM, t)
def encode_from() -> Theorem:
    call = Call(ENCODE_FROM, t, vertex(p, t), part_of(p, t, n))
    walked = _walks("encode_from", call, t).at((k, i))
    return prove_contract(ENCODE_FROM, [call.equations(i), walked, *unfold(encoding(p)[t + i])])


@about(ENCODE)
def encode() -> Theorem:
    call = Call(ENCODE, part_of(p, 0, n))
    return prove_contract(ENCODE, [call.equations(), encode_from(0), *unfold(vertex(p, 0))])
