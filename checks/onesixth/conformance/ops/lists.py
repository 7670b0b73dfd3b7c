"""Requests for the lists L_i and for CDec (Section 5.2, Definition 5.10)."""

from collections.abc import Iterator
from fractions import Fraction
from itertools import pairwise, product

from attrs import asdict, evolve

from onesixth.cases.draws import Draw, nudged
from onesixth.conformance.adapters.requests import MAX_SIZE, RequestedCode
from onesixth.conformance.adapters.spec_side import deficits
from onesixth.conformance.comparison import ComparisonInput, present
from onesixth.conformance.ops.model import Op
from onesixth.conformance.ops.transcripts import strings
from onesixth_spec.constants import Constants
from onesixth_spec.deficit import listed
from onesixth_spec.layered import Word
from onesixth_spec.symbols import EDGES

_EPSILONS = tuple(
    map(Fraction, ["1/3", "1/4", "2/5", "1/5", "1/6", "1/7", "3/7", "1/8", "3/10", "1/10", "1/12"])
)
_CLOSE = Fraction(1, 2**30)


def _request(
    code: RequestedCode, path: str, noise: str, epsilon: Fraction, gap: int = 1
) -> ComparisonInput:
    """The encoding of `path`, with `gap` added to each symbol where `noise` has an x."""
    symbols = zip(code.layered.encode(path), noise.ljust(len(path)), strict=True)
    word = [(symbol + gap * (mark == "x")) % code.size for symbol, mark in symbols]
    return {"code": asdict(code), "word": word, "epsilon": epsilon}


def _noisy(noise: str, epsilon: Fraction) -> ComparisonInput:
    """A word in which `noise` alone decides the deficits, since no label matches by chance."""
    path = Draw.fixed(len(noise)).text(EDGES, len(noise))
    return _request(RequestedCode(len(noise), MAX_SIZE, 2), path, noise, epsilon)


def _ties(epsilon: Fraction, repeats: int) -> Iterator[ComparisonInput]:
    """Words whose worst suffix is exactly at distance 1 − ε, and just on either side of it."""
    right = "-" * epsilon.numerator * repeats
    wrong = "x" * (epsilon.denominator - epsilon.numerator) * repeats
    yield _noisy(wrong + right, epsilon)
    yield _noisy(wrong[1:] + right, epsilon)
    # Matches before the noise earn no credit.
    yield _noisy("---" + wrong + right, epsilon)
    if repeats > 1:
        yield _noisy(wrong[1:] + "-x" + right[1:], epsilon)
    else:
        yield _noisy("x" + wrong + right, epsilon)
        yield from (_noisy(wrong + right, nudged(epsilon, side, 44)) for side in (-1, 1))


def _neighbours(length: int) -> Iterator[ComparisonInput]:
    """Words with some share of matches, and an ε just under the next share that this length allows.

    An implementation may round ε to a small denominator, and these show whether it does so rightly.
    """
    shares = {
        Fraction(top, size) for size in range(2, length + 1) for top in range(1, size // 2 + 1)
    }
    for share, following in pairwise(sorted(shares)):
        noise = "x" * (share.denominator - share.numerator) + "-" * share.numerator
        yield _noisy(noise.rjust(length, "-"), following - Fraction(1, 1000))


def _boundary(_constants: Constants) -> Iterator[ComparisonInput]:
    third, wide = _EPSILONS[0], RequestedCode(1, MAX_SIZE, 2)
    yield from (_request(wide, path, "", third) for path in strings(EDGES, 2)[1:])
    yield from (_request(wide, "10<1", "".join(noise), third) for noise in product("-x", repeat=4))
    yield from (_request(wide, "10", "-x", third, 2**bits) for bits in (8, 16, 31))
    for cap, size in product((1, 2, 3, 4, None), (1, 4, 16, MAX_SIZE)):
        yield _request(RequestedCode(1, size, cap), "01101", "", _EPSILONS[2])
    # Neighbours differ in one field, which shows up a cache that ignores that field.
    same_word = _request(RequestedCode(3, 16, 2), "0110", "", third)
    for code in (
        RequestedCode(3, 16, 2),
        RequestedCode(4, 16, 2),
        RequestedCode(3, 32, 2),
        RequestedCode(3, 16, 4),
        RequestedCode(3, 16, None),
    ):
        yield {**same_word, "code": asdict(code)}
    for seed, size in product(range(10), (8, 32)):
        yield _request(RequestedCode(seed, size, 2), "1.0"[: 1 + seed % 3], "", _EPSILONS[seed])
    for epsilon in _EPSILONS:
        yield from _ties(epsilon, 1)
        yield from _ties(epsilon, 2 + (epsilon.denominator < 6))
    for noise in ("", "xx-", "-x-x", "x" * 12 + "-"):
        yield _request(wide, "1<0.1<<0.10<."[: len(noise) or 4], noise, Fraction(1, 6000))
    for length in (5, 7, 8):
        yield from _neighbours(length)
    for cap, path in ((6, "0010110<1"), (8, "001011011"), (None, "0110100110")):
        yield _request(RequestedCode(5, MAX_SIZE, cap), path, "-x-xx", _EPSILONS[1])
    yield _request(RequestedCode(6, 4, None), "0110<10", "", _EPSILONS[1])
    # The answer turns on a symbol 70, 200 or 300 places before the end.
    for epsilon, repeats in ((_EPSILONS[2], 14), (Fraction(1, 200), 1), (third, 100)):
        yield from list(_ties(epsilon, repeats))[:2]


def drawn_word(draw: Draw, code: RequestedCode, length: int) -> list[int]:
    """Pieces of two paths and noise, which make lists of two and make the least deficit matter."""
    first, second = (code.layered.encode(draw.text(".01<01", length)) for _ in range(2))
    word = [
        draw.choice((a, a, b, (a + 1) % code.size, (a + 1) % code.size))
        for a, b in zip(first[:-1], second[:-1], strict=True)
    ]
    return [*word, first[-1]]


def _sample(draw: Draw, _constants: Constants) -> ComparisonInput:
    cap = draw.choice((2, 2, 4, 4, None))
    code = RequestedCode(draw.below(1000), draw.choice((MAX_SIZE, 64, 256, 16, 4)), cap)
    word = drawn_word(draw, code, draw.integer(1, 6 if cap is None else 24 // cap + 2))
    return {"code": asdict(code), "word": word, "epsilon": draw.choice(_EPSILONS)}


def _labels(code: RequestedCode, word: Word, epsilon: Fraction) -> list[str]:
    table = deficits(code, word, epsilon)
    found = sorted(listed(table))
    count = ("empty list", "list of one", "list of two", "longer list")[min(len(found), 3)]
    return [
        count,
        *present(
            {
                "only the empty transcript": found == [""],
                "tie at 1 − ε": 0 in table.values(),
                "just inside 1 − ε": any(-_CLOSE < deficit < 0 for deficit in table.values()),
                "just outside 1 − ε": any(0 < deficit < _CLOSE for deficit in table.values()),
                "order is not by length": found != sorted(found, key=len),
                "listed at the cap": any(len(transcript) == code.cap for transcript in found),
                "no cap": code.cap is None,
                "over 256 symbols": len(word) > 256,
            }
        ),
    ]


def _well_posed(code: RequestedCode, word: Word, epsilon: Fraction) -> bool:
    return bool(word) and max(word) < code.size and code.cap != 0 and epsilon < Fraction(1, 2)


LIST = Op(
    name="list",
    definition="L_i, Section 5.2",
    scope="words to 300 symbols, ties at 1 − ε, colliding labels",
    boundary=_boundary,
    sample=_sample,
    labels=_labels,
    required=(
        "empty list",
        "list of one",
        "list of two",
        "longer list",
        "only the empty transcript",
        "tie at 1 − ε",
        "just inside 1 − ε",
        "just outside 1 − ε",
        "order is not by length",
        "listed at the cap",
        "no cap",
        "over 256 symbols",
    ),
    well_posed=_well_posed,
    examples=40,
    effort=0.5,
)

DECODE = evolve(LIST, name="decode", definition="Definition 5.10")
