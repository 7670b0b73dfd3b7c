"""`serve`, what counts as the same result, and the vectors."""

import io
import json

import jsonschema
import pytest

from onesixth.conformance.adapters import serving
from onesixth.conformance.adapters.requests import FIELDS
from onesixth.conformance.adapters.results import reply_difference
from onesixth.conformance.adapters.sides import SIDES, built_in_side
from onesixth.conformance.diffing import diff
from onesixth.conformance.ops import OPS
from onesixth.conformance.vectors import schema_text, vectors
from onesixth.errors import InputError
from onesixth_spec.constants import PAPER
from support.planted_faults import adapter_module, source_with

BOB = {"role": "bob", "n0": 2, "table": {"0": 1, "1": 0}}
CODE = {"seed": 1, "size": 16, "cap": None}
STEP = next(r for r in OPS["step"].fixed_requests(PAPER) if r["near"][0]["distance"] == "1/6")
BAD_REQUESTS = [
    b"not JSON",
    b"\xff\xfe",
    b"[1]",
    b"[" * 5000,
    b'{"id": 1e999, "op": 3}',
    {"op": "evaluat", "updates": ""},
    {"op": "evaluate"},
    {"op": "evaluate", "updates": "2"},
    {"op": "op_input", "party": BOB, "transcript": "101"},
    {"op": "op_input", "party": {**BOB, "n0": 3}, "transcript": ""},
    {"op": "otimes", "party": BOB, "updates": "", "weight": -1, "instruction": "."},
    {"op": "otimes", "party": BOB, "updates": "", "weight": 0, "instruction": "?"},
    {"op": "suffix_distance", "a": [1], "b": []},
    {"op": "encode", "code": {**CODE, "size": 0}, "updates": "1"},
    {"op": "list", "code": CODE, "word": [0] * 60, "epsilon": "1/3"},
    {"op": "decode", "code": CODE, "word": [0], "epsilon": "1/0"},
    {**STEP, "code": CODE},
]


def served(side, lines):
    raw = [line if isinstance(line, bytes) else json.dumps(line).encode() for line in lines]
    replies = io.BytesIO()
    serving.serve(built_in_side(side), io.BytesIO(b"\n".join(raw)), replies)
    return [json.loads(line) for line in replies.getvalue().splitlines()]


@pytest.mark.parametrize("side", SIDES)
def test_a_bad_request_gets_an_error_and_the_server_goes_on(side):
    *errors, last = served(
        side, [*BAD_REQUESTS, b"", {"id": 9, "op": "evaluate", "updates": "10<"}]
    )
    assert len(errors) == len(BAD_REQUESTS)
    assert all(reply["error"].startswith("request") for reply in errors)
    assert last == {"id": 9, "result": "1"}


def test_an_overlong_line_gets_one_error(monkeypatch):
    monkeypatch.setattr(serving, "MAX_LINE_BYTES", 50)
    error, hello = served("spec", [b"x" * 500, {"op": "hello"}])
    assert "longer" in error["error"]
    assert hello["result"]["ops"] == list(FIELDS)


def test_the_command_serves_until_its_input_ends(cli):
    done = cli("serve", "--side", "spec", stdin='{"id": 1, "op": "evaluate", "updates": "10<"}\r\n')
    assert (done.returncode, json.loads(done.stdout)) == (0, {"id": 1, "result": "1"})


def field_that_differs(op, expected, result):
    difference = reply_difference(op, expected, {"result": result})
    return difference and difference.field


def test_equivalent_distributions_agree_and_others_name_their_field():
    heads, tails = expected = built_in_side("spec").ask(STEP)["result"]
    assert heads["probability"] == "1/2"
    quarter = {**heads, "probability": "2/8", "comment": "ignored"}
    heavier = {**heads, "state": {**heads["state"], "weight": 5}}
    for result, field in [
        ([tails, heads], None),
        ([quarter, tails, quarter], None),
        ([quarter, tails], "probability"),
        ([heads], "probability"),
        ([], "probability"),
        ([heads, tails, {**heads, "probability": "0"}], "probability"),
        ([tails, heavier], "state.weight"),
        ([heads, {**tails, "case": "3"}], "case"),
    ]:
        assert field_that_differs("step", expected, result) == field


def test_results_are_compared_by_type_and_value():
    assert field_that_differs("suffix_distance", "1/2", "2/4") is None
    assert field_that_differs("suffix_distance", "1/3", "0.3333333333333333") == "result"
    assert field_that_differs("decode", "", None) == "result"
    assert field_that_differs("list", ["00", "1"], ["1", "00"]) == "result (its order)"
    assert field_that_differs("encode", [4, 5], [4, 6]) == "result[1]"
    assert "good" in field_that_differs(
        "scaling", {"clause": 1, "good": True}, {"clause": 1, "good": 1}
    )


def test_vectors_are_deterministic_and_run(cli, tmp_path):
    assert cli("vectors", "evaluate", "scaling", "--out", "v.json").returncode == 0
    path = tmp_path / "v.json"
    suite = json.loads(path.read_text())
    assert suite == vectors(["scaling", "evaluate"])
    assert (tmp_path / "v.schema.json").read_text() == schema_text()
    assert diff(vectors=path).agrees

    faulty = adapter_module(source_with("sure >= least", "sure > least"))
    report = diff(vectors=path, against=faulty)
    assert report.outcomes[1].failure.case["vector"] in {case["id"] for case in suite["cases"]}
    assert list(report.witnesses) == ["scaling"]

    suite["cases"][0]["result"] = "111"
    path.write_text(json.dumps(suite))
    with pytest.raises(InputError, match=r"v\.json.*the result in the file is not the spec's"):
        diff("evaluate", vectors=path, against=adapter_module())

    path.write_text(json.dumps({**suite, "cases": []}))
    with pytest.raises(InputError, match="no case"):
        diff(vectors=path)


@pytest.mark.slow
def test_each_kind_of_vector_fits_the_schema():
    suite = vectors()
    assert len({case["id"] for case in suite["cases"]}) == len(suite["cases"])
    kinds = list({case["note"]: case for case in reversed(suite["cases"])}.values())
    validator = jsonschema.Draft202012Validator(json.loads(schema_text()))
    validator.validate({**suite, "cases": kinds})
    assert not validator.is_valid({**suite, "cases": [{**kinds[-1], "result": "2"}]})
