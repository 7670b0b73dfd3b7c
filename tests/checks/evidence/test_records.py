"""Reading a witness's instance from the annotations of its class."""

import json
from fractions import Fraction
from typing import Annotated

import pytest
from attrs import asdict, frozen

from onesixth.errors import InputError
from onesixth.evidence.records import Epsilon, exactly, letters, rational, record, up_to, whole
from onesixth.files.documents import parse_json
from onesixth.files.writing import json_text, jsonable


@frozen
class Sample:
    count: Annotated[int, whole(1, 10**20)]
    epsilon: Epsilon
    shares: Annotated[tuple[Fraction, ...], exactly(2, rational(0, 1, denominator_power=2))]
    words: Annotated[tuple[str, ...], up_to(2, "words", letters("01", 3, "bits"))]


SAMPLE = Sample(10**20, Fraction(1, 7), (Fraction(0), Fraction(1, 100)), ("", "011"))


def test_a_record_is_read_back_as_it_was_written():
    assert record(Sample)(parse_json(json_text(asdict(SAMPLE)), "w.json")) == SAMPLE


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"count": 0}, "line 2: count: must be at least 1"),
        ({"epsilon": 1}, "line 3: epsilon: must lie strictly between 0 and 1"),
        ({"epsilon": "1/1000001"}, "with a denominator up to 1,000,000"),
        ({"shares": [0]}, "line 4: shares: expected 2 items"),
        ({"shares": [0, "1/101"]}, "line 4: shares[1]: may have a denominator of at most 10^2"),
        ({"words": ["0"] * 3}, "line 8: words: may hold at most 2 words"),
        ({"words": ["0000"]}, "line 8: words[0]: may hold at most 3 bits"),
        ({"words": ["2"]}, "may hold only the characters 0 1"),
        ({"other": 1}, "other: unknown key"),
    ],
)
def test_a_bad_field_is_refused_with_its_line(change, message):
    text = json.dumps(jsonable(asdict(SAMPLE)) | change, indent=1)
    with pytest.raises(InputError, match=r"^w\.json, line") as refusal:
        record(Sample)(parse_json(text, "w.json"))
    assert message in str(refusal.value)


def test_a_missing_field_is_named():
    with pytest.raises(InputError, match="'epsilon' is missing"):
        record(Sample)(parse_json('{"count": 1}', "w.json"))
