"""The spec's three ways to a list L_i, each against the implementation, on words short enough
to try every path."""

from collections.abc import Iterator
from functools import partial

from attrs import asdict

from onesixth.cases.draws import Draw
from onesixth.conformance.adapters.requests import RequestedCode, read_request
from onesixth.conformance.adapters.sides import built_in_side
from onesixth.conformance.cases import first_failure
from onesixth.conformance.comparison import (
    Comparison,
    ComparisonInput,
    Difference,
    Failure,
    Trial,
    first_difference,
)
from onesixth.conformance.ops.lists import DECODE, drawn_word
from onesixth.conformance.ops.transcripts import strings
from onesixth.files.located import Located
from onesixth_spec import decoding, deficit, matches
from onesixth_spec.symbols import BITS, EDGES, Transcript

_LONGEST = 5
_COUNTS = {1: 4, 2: 12, 3: 40, 4: 16, 5: 1}
"""How many words there are of each length."""


def _compare(case: Located, trial: Trial) -> Difference | None:
    if len(case.field("word").items()) > _LONGEST:
        case.field("word").fail(f"may have at most {_LONGEST} symbols")
    case.field("op").choice([DECODE.name])
    _, arguments = read_request(case)
    portable, word, epsilon = arguments["code"], arguments["word"], arguments["epsilon"]
    code, impl = portable.layered, built_in_side("impl").ops

    def preimages(layer: int, symbol: int) -> Iterator[tuple[Transcript, str]]:
        for transcript in strings(
            BITS, layer if portable.cap is None else min(layer, portable.cap)
        ):
            yield from (
                (transcript, e) for e in EDGES if code.label(layer, transcript, e) == symbol
            )

    lists = {
        "list by paths": sorted(decoding.list_by_paths(code, word, epsilon)),
        "list by table": sorted(deficit.list_by_table(code, word, epsilon)),
        "list by matches": sorted(matches.list_by_matches(code.graph, preimages, word, epsilon)),
    }
    vertices = {
        "CDec by paths": decoding.decode_by_paths(code, word, epsilon),
        "CDec by table": deficit.decode_by_table(code, word, epsilon),
    }
    trial.count(*DECODE.labels(**arguments))
    return first_difference(
        lists | vertices,
        dict.fromkeys(lists, impl["list"](**arguments))
        | dict.fromkeys(vertices, impl["decode"](**arguments)),
    )


def _case(length: int, draw: Draw) -> ComparisonInput:
    code = RequestedCode(draw.below(1000), draw.choice((8, 16, 64, 1024)), draw.choice((2, None)))
    fields = {"code": asdict(code), "word": drawn_word(draw, code, length)}
    return DECODE.request({**fields, "epsilon": draw.choice(("1/3", "1/2", "1/4", "2/3"))})


def _run(trial: Trial) -> Failure | None:
    """The fixed half of the cases reaches each label."""
    fixed = [DECODE.request({"code": asdict(RequestedCode(0, 8, 2)), "word": [], "epsilon": "1/3"})]
    for length, count in _COUNTS.items():
        draw = Draw.fixed(length)
        fixed += [_case(length, draw) for _ in range(count)]
    families = ((partial(_case, length), count) for length, count in _COUNTS.items())
    return first_failure(trial, _compare, fixed, *families)


COMPARISONS = (
    Comparison(
        name="paths",
        definition="Definition 5.10",
        scope=f"L_i and CDec by every path, by table and by matches, to {_LONGEST} symbols",
        run=_run,
        rerun=lambda case, _constants: _compare(case, Trial()),
        required=("empty list", "list of one", "list of two", "longer list", "tie at 1 − ε"),
    ),
)
