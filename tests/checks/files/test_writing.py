import json
import os
import sys
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from onesixth.errors import InputError
from onesixth.files.documents import parse_json
from onesixth.files.ledger import keeping_ledger
from onesixth.files.text import read_text
from onesixth.files.writing import check_writable, json_text, write_file

posix_only = pytest.mark.skipif(sys.platform == "win32", reason="needs links and /dev/fd")


@given(st.fractions() | st.integers(-(2**70), 2**70))
def test_numbers_survive_a_reader_that_has_only_doubles(number):
    text = json_text([number])
    assert Fraction(json.loads(text, parse_int=float)[0]) == number
    assert parse_json(text, "x").items()[0].rational() == number


@pytest.mark.parametrize(
    ("failure", "raised"),
    [(OSError(28, "No space left"), InputError), (KeyboardInterrupt(), KeyboardInterrupt)],
)
def test_a_failed_write_leaves_the_old_file_and_no_litter(tmp_path, monkeypatch, failure, raised):
    def fail(_descriptor):
        raise failure

    target = tmp_path / "new" / "out"
    write_file(target, "old")
    monkeypatch.setattr(os, "fsync", fail)
    with pytest.raises(raised):
        write_file(target, "new")
    assert [path.read_text() for path in target.parent.iterdir()] == ["old"]


@posix_only
def test_links_and_permissions_are_kept(tmp_path):
    real, link = tmp_path / "real", tmp_path / "link"
    real.touch(mode=0o600)
    link.symlink_to(real)
    write_file(link, "ε")
    assert link.is_symlink()
    assert (real.read_bytes(), real.stat().st_mode & 0o777) == ("ε".encode(), 0o600)


@posix_only
def test_a_redirected_stream_is_added_to_and_not_replaced(tmp_path):
    (log := tmp_path / "log").write_text("old ")
    with log.open("a") as stream:
        write_file(f"/dev/fd/{stream.fileno()}", "new")
    assert log.read_text() == "old new"


@posix_only
def test_bad_targets_are_refused_before_any_work(tmp_path):
    (given := tmp_path / "input").touch()
    (tmp_path / "alias").hardlink_to(given)
    (tmp_path / "loop").symlink_to(tmp_path / "loop")
    for name in (".", "new/", "input", "alias", "input/below", "loop", "a\0b", "n" * 5000):
        with pytest.raises(InputError):
            check_writable(f"{tmp_path}/{name}", None, given)


def test_a_command_never_writes_over_what_it_reads_in_either_order(tmp_path):
    read_first, named_first = tmp_path / "a", tmp_path / "b"
    for path in (read_first, named_first):
        path.write_text("kept")
    with keeping_ledger():
        read_text(read_first, 100)
        check_writable(named_first)
        with pytest.raises(InputError, match="is also an input"):
            write_file(read_first, "lost")
        with pytest.raises(InputError, match="is also an input"):
            read_text(named_first, 100)
    assert read_first.read_text() == "kept"


def test_a_command_may_read_back_its_own_file_and_find_it_again(tmp_path):
    with keeping_ledger():
        for _ in range(2):
            write_file(tmp_path / "witness", "same")
            assert read_text(tmp_path / "witness", 100) == "same"


def test_source_code_is_not_written_over(tmp_path):
    (tmp_path / "adapter.py").write_text("pass")
    with pytest.raises(InputError, match="is source code"):
        check_writable(tmp_path / "adapter.py")
