"""Requests for suffix distance and the portable code (Definitions 5.1 and 5.3)."""

from collections.abc import Iterator
from fractions import Fraction
from itertools import product

from attrs import asdict

from onesixth.cases.draws import Draw
from onesixth.cases.guesses import LONG_LENGTHS, scattered_bits
from onesixth.conformance.adapters.requests import MAX_SIZE, RequestedCode
from onesixth.conformance.comparison import ComparisonInput, present
from onesixth.conformance.ops.model import Op
from onesixth.conformance.ops.transcripts import move_labels, strings
from onesixth_spec.constants import Constants
from onesixth_spec.layered import Word, hamming_distance
from onesixth_spec.symbols import BITS, EDGES

SIZES = (2, 3, 16, 255, 256, 1000, 2**16, 2**16 + 1, 2**31 + 11, MAX_SIZE - 5, MAX_SIZE)
_SEEDS = (0, 7, 10, 2**8, 2**16 + 1, 2**31, 2**32 + 3, 2**53 - 1)


def _pair(mismatches: str, gap: int = 1) -> ComparisonInput:
    """Two words that differ, by `gap`, exactly where `mismatches` has a 1."""
    first = [position * 5 % 7 for position in range(len(mismatches))]
    second = [symbol + gap * int(bit) for symbol, bit in zip(first, mismatches, strict=True)]
    return {"a": first, "b": second}


def _distance_boundary(_constants: Constants) -> Iterator[ComparisonInput]:
    yield from map(_pair, strings(BITS, 5)[1:])
    yield from ({"a": a, "b": b} for a, b in [([1, 0], [0, 0]), ([1, 2, 0], [2, 1, 0])])
    yield from (_pair("110", gap) for gap in (2, 2**8, 2**16, 2**24, 2**31, 2**32))
    yield {"a": [2**32 - 1, 2**24 + 1, 5], "b": [2**32 - 2, 2**24, 5]}
    for length in LONG_LENGTHS:
        yield _pair("1" + "0" * (length - 1))
        yield _pair("0" * length + "10")
        yield _pair("1" * length + "0")


def _distance_sample(draw: Draw, _constants: Constants) -> ComparisonInput:
    mismatches = draw.text(BITS, draw.integer(1, 16)) + "0" * draw.below(4)
    return _pair(mismatches, draw.choice((1, 3, 2**16)))


def _distance_labels(a: Word, b: Word) -> list[str]:
    ratios = [Fraction(hamming_distance(a[i:], b[i:]), len(a) - i) for i in range(len(a))]
    worst = [start for start, ratio in enumerate(ratios) if ratio == max(ratios) > 0]
    return present(
        {
            "equal": not worst,
            "last symbol differs": a[-1:] != b[-1:],
            "the whole word is worst": worst == [0],
            "a proper suffix is worst": worst and worst[0] > 0,
            "two suffixes tie": len(worst) > 1,
        }
    )


SUFFIX_DISTANCE = Op(
    name="suffix_distance",
    definition="Definition 5.1",
    scope="every pattern of mismatches to length 5, and words to length 259",
    boundary=_distance_boundary,
    sample=_distance_sample,
    labels=_distance_labels,
    required=(
        "equal",
        "last symbol differs",
        "the whole word is worst",
        "a proper suffix is worst",
        "two suffixes tie",
    ),
    well_posed=lambda a, b: bool(a),
)


def _encode_boundary(_constants: Constants) -> Iterator[ComparisonInput]:
    def request(
        updates: str, seed: int = 7, size: int = MAX_SIZE, cap: int | None = 2
    ) -> ComparisonInput:
        return {"code": asdict(RequestedCode(seed, size, cap)), "updates": updates}

    yield from map(request, strings(EDGES, 2))
    # Neighbours differ in one field, which shows up a cache that ignores that field.
    yield from (request("10<.", seed=seed) for seed in _SEEDS)
    yield from (request("01.<10", size=size) for size in (1, *SIZES))
    for updates, cap in product(("0011<.", "1010011<<0.", "<1<<01101001."), (None, 1, 2, 3, 4, 6)):
        yield request(updates, cap=cap)
    for length in LONG_LENGTHS:
        yield request("0" + scattered_bits(length) + "<.", cap=None)
        yield request(scattered_bits(length + 2) + "<.", cap=length + 1)


def _encode_sample(draw: Draw, _constants: Constants) -> ComparisonInput:
    code = RequestedCode(draw.below(1000), draw.choice(SIZES), draw.choice((None, 2, 4, 6)))
    return {"code": asdict(code), "updates": draw.text(".01<01", draw.below(20))}


def _encode_labels(code: RequestedCode, updates: str) -> list[str]:
    sizes = {"size 2^32": code.size == MAX_SIZE, "size not a power of 2": code.size & code.size - 1}
    return [*move_labels(updates, code.cap), *present({"no cap": code.cap is None, **sizes})]


ENCODE = Op(
    name="encode",
    definition="Definition 5.3",
    scope="paths to 261 edges, alphabets to 2^32, with and without a cap",
    boundary=_encode_boundary,
    sample=_encode_sample,
    labels=_encode_labels,
    required=(
        "append",
        "bit at the cap",
        "rewind",
        "rewind at empty",
        "stay",
        "over 64 bits",
        "no cap",
        "size 2^32",
        "size not a power of 2",
    ),
    well_posed=lambda code, updates: code.cap != 0,
)
