"""Every kind of user's file loads in the same way, with the files beside it."""

import importlib
import os
import sys
from functools import partial

import pytest

import onesixth
from onesixth.errors import InputError, NoAnswerError
from onesixth.runtime.sources import reading_once
from onesixth.runtime.user_code import load_file
from onesixth.runtime.workers import Worker
from support.loading import python_text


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
        assert list(loaded.sources.texts.values())[1:] == [f"MOST = {value}"]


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
    assert load_file(main).helpers == {}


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


LATE_IMPORTS = {
    "module": ("import limit", "limit.MOST"),
    "package": ("from parts import limit", "limit.MOST"),
    "dotted": ("import parts.limit", "parts.limit.MOST"),
    "relative": ("from parts.outer import most", "most()"),
    "by-call": ("from importlib import import_module", "import_module('limit').MOST"),
    "added-folder": ("import shelved", "shelved.MOST"),
}


def late_file(folder, kind, value):
    statement, result = LATE_IMPORTS[kind]
    most = f"MOST = {value}"
    return write(
        folder,
        main=f"import sys\nsys.path.append({str(folder / 'shelf')!r})\n"
        f"def most():\n    {statement}\n    return {result}",
        limit=most,
        parts__limit=most,
        parts__outer="def most():\n    from .limit import MOST\n    return MOST",
        shelf__shelved=most,
    )


@pytest.mark.parametrize("kind", LATE_IMPORTS)
def test_a_late_import_gives_the_files_own_neighbour_as_it_was_at_the_load(
    tmp_path, monkeypatch, kind
):
    monkeypatch.syspath_prepend(late_file(tmp_path / "on-the-path", kind, 0).parent)
    places = enumerate("aba", 1)
    loads = [load_file(late_file(tmp_path / place, kind, value)) for value, place in places]
    late_file(tmp_path / "b", kind, 9)
    assert [loaded.module.most() for loaded in loads] == [1, 2, 3]


def test_a_neighbour_is_run_only_when_it_is_imported(tmp_path):
    main = "def later():\n    import broken\ndef never():\n    import unreadable"
    loaded = load_file(write(tmp_path, main=main, broken="1 / 0", unreadable="def"))
    for _ in range(2):
        with pytest.raises(ZeroDivisionError):
            loaded.module.later()


def test_a_neighbour_that_was_not_read_at_the_load_is_refused(tmp_path):
    main = "def named(name):\n    return __import__(name)"
    with pytest.raises(ImportError, match="limit was not read"):
        load_file(write(tmp_path, main=main, limit="")).module.named("limit")


def test_neighbours_behave_as_modules_do(tmp_path):
    main = write(
        tmp_path,
        main="import pickle\nfrom parts import *\nCOPY = pickle.loads(pickle.dumps(one.Box(2)))",
        parts__one="from __future__ import annotations\nimport dataclasses\nfrom . import two\n"
        "@dataclasses.dataclass\nclass Box:\n    size: int",
        parts__two="from . import one",
    )
    (tmp_path / "parts/__init__.py").write_text("__all__ = ['one', 'two']")
    assert load_file(main).module.COPY.size == 2
    with pytest.raises(InputError, match="cannot import name 'three' from 'parts'"):
        load_file(write(tmp_path, main="from parts import three"))


@pytest.mark.parametrize("edited", ["main", "limit"])
def test_one_command_never_loads_two_versions_of_a_file(tmp_path, edited):
    main = late_file(tmp_path, "module", 1)
    with reading_once(), Worker() as worker:
        load = partial(python_text, main)
        assert worker.call(load) == main.read_text()
        with pytest.raises(NoAnswerError):
            worker.call(partial(os._exit, 9))
        write(tmp_path, **{edited: "MOST = 2"})
        for again in (load, partial(worker.call, load)):
            with pytest.raises(InputError, match=f"{edited}.py: has changed since it was loaded"):
                again()
    assert python_text(main) == main.read_text()


def test_a_batch_stops_when_its_protocol_is_edited(tmp_path):
    main = write(tmp_path, main="def next_bit(transcript):\n    return 1")
    with pytest.raises(InputError, match="has changed"):
        onesixth.simulate_batch(
            [1, 2],
            jobs=1,
            protocol=f"{main}:next_bit",
            n0=2,
            rounds=2,
            progress=lambda *_: main.write_text("def next_bit(t):\n    return int(not t)"),
        )


TWO_CLAIMS = """
import onesixth

@onesixth.step_claim("my-first", rounds=1)
def first(step):
    return True

@onesixth.step_claim("my-second", rounds=1)
def second(step):
    return step.before.round > 1
"""


@pytest.mark.slow
@pytest.mark.parametrize("change", [("> 1", "> 0"), ("my-second", "my-other")])
def test_a_claim_that_is_edited_during_a_check_gets_no_verdict(tmp_path, change):
    edit = f"open(__file__, 'w').write({TWO_CLAIMS.replace(*change)!r}) > 0"
    main = write(tmp_path, main=TWO_CLAIMS.replace("True", edit))
    report = onesixth.check("my", reading="repaired", claim_files=[main], jobs=1, keep_going=True)
    assert report.results[1].verdict == "unknown"
    with pytest.raises(InputError, match=r"main\.py: has changed since it was loaded"):
        report.raise_first_error()
