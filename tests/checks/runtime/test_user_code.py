"""Every kind of user's file loads in the same way, with the files beside it."""

import importlib
import os
import sys

import pytest

import onesixth
from onesixth.errors import InputError
from onesixth.runtime.user_code import load_file


def write(folder, **files):
    for name, text in files.items():
        path = folder / f"{name.replace('__', '/')}.py"
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text)
        # Python's own cache cannot tell two such versions of one size apart.
        os.utime(path, (10**9, 10**9))
    return folder / "main.py"


@pytest.mark.parametrize("helper", ["limit", "parts.limit"])
def test_an_edited_helper_is_read_again(tmp_path, helper):
    for value in (1, 2):
        files = {helper.replace(".", "__"): f"MOST = {value}"}
        loaded = load_file(write(tmp_path, main=f"from {helper} import MOST", **files))
        assert value == loaded.module.MOST
        assert list(loaded.sources.values())[1:] == [f"MOST = {value}"]


def test_a_helper_imported_inside_a_function_is_read_again(tmp_path):
    main = "def most():\n    import late\n    return late.MOST"
    for value in (1, 2):
        assert load_file(write(tmp_path, main=main, late=f"MOST = {value}")).module.most() == value


def test_two_folders_may_each_have_a_helper_of_one_name(tmp_path):
    paths = [
        write(tmp_path / n, main="from helper import NAME", helper=f"NAME = {n!r}") for n in "ab"
    ]
    assert [load_file(path).module.NAME for path in (*paths, paths[0])] == ["a", "b", "a"]


def test_the_caller_keeps_its_own_import_of_a_helper(tmp_path, monkeypatch):
    main = write(tmp_path, main="from imported_first import MOST", imported_first="MOST = 1")
    monkeypatch.syspath_prepend(tmp_path)
    own = importlib.import_module("imported_first")
    write(tmp_path, imported_first="MOST = 2")
    assert load_file(main).module.MOST == 2
    assert sys.modules.pop("imported_first") is own


def test_a_neighbour_does_not_replace_a_library(tmp_path):
    main = write(tmp_path, main="import random, attrs", random="1/0", attrs="1/0")
    assert load_file(main).helpers == ()


@pytest.mark.parametrize("code", ["import sys; sys.exit()", "import leaves"])
def test_leaving_the_interpreter_is_an_error_with_a_place(tmp_path, code):
    with pytest.raises(InputError, match=r"main\.py, line 1: SystemExit"):
        load_file(write(tmp_path, main=code, leaves="raise SystemExit(0)"))


def test_a_protocol_imports_the_file_beside_it(tmp_path):
    main = "from bits import BIT\ndef next_bit(transcript):\n    return BIT"
    path = write(tmp_path, main=main, bits="BIT = 1")
    assert onesixth.simulate(protocol=f"{path}:next_bit", n0=4, budget=0).truth == "1111"


@pytest.mark.slow
def test_check_and_replay_both_see_an_edited_helper(tmp_path):
    main = (
        "import limits, onesixth\n"
        "@onesixth.step_claim('my-light', rounds=1)\n"
        "def light(step):\n    return step.new_guess.weight < limits.MOST"
    )
    for most, verdict in ((9, "exhausted"), (0, "refuted")):
        files = [write(tmp_path, main=main, limits=f"MOST = {most}")]
        (result,) = onesixth.check("my-light", reading="repaired", claim_files=files).results
        assert result.verdict == verdict
    assert onesixth.replay(result.finding.witnesses[0], claim_files=files).reproduced


def test_any_exception_in_a_helper_names_both_lines(tmp_path):
    main = write(tmp_path, main="\nimport broken", broken="\n\nraise BaseException('no')")
    with pytest.raises(InputError, match=r"line 2: BaseException: no \(in broken\.py, line 3\)"):
        load_file(main)
