import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import onesixth_impl
from onesixth.files.writing import jsonable
from onesixth.simulation.simulate import simulate

PROBE = """
from onesixth_impl.compiling import entry
from onesixth_impl.mixing import draw
compiled = entry(draw)
print(compiled(1, 2), sum(compiled.stats.cache_hits.values()))
"""


def python(code, **variables):
    environment = {k: v for k, v in os.environ.items() if not k.startswith("NUMBA")} | variables
    command = [sys.executable, "-W", "error", "-c", code]
    return subprocess.run(command, env=environment, capture_output=True, check=True).stdout


@pytest.mark.slow
def test_the_cache_serves_an_unwritable_install_and_notices_any_edit(tmp_path):
    package = tmp_path / "onesixth_impl"
    ignored = shutil.ignore_patterns("__pycache__")
    shutil.copytree(Path(onesixth_impl.__file__).parent, package, ignore=ignored)
    # A file in the folder's place stops even root from writing there.
    for module in package.rglob("__init__.py"):
        (module.parent / "__pycache__").touch()

    def probe(home):
        places = {"HOME": str(home), "XDG_CACHE_HOME": str(home)}
        return python(PROBE, PYTHONPATH=str(tmp_path), **places).split()

    first, second = probe(tmp_path / "home"), probe(tmp_path / "home")
    assert (first[1], second) == (b"0", [first[0], b"1"])
    with (package / "transcripts" / "trie.py").open("a") as file:
        file.write("# Changed.\n")
    assert probe(tmp_path / "home") == first
    assert probe(package / "__pycache__") == first


@pytest.mark.slow
def test_uncompiled_kernels_give_the_same_runs():
    options = [
        {"n0": 4, "rounds": 60, "adversary": adversary, "symbol_bits": bits}
        for adversary in ("burst", "forge", "impersonate", "greedy")
        for bits in (4, 6, 7)
    ]
    code = (
        "from onesixth.simulation.simulate import simulate\n"
        "from onesixth.files.writing import json_text\n"
        f"print(json_text([simulate(**each).to_json() for each in {options}]))"
    )
    expected = [jsonable(simulate(**each).to_json()) for each in options]
    assert json.loads(python(code, NUMBA_DISABLE_JIT="1")) == expected


@pytest.mark.slow
def test_a_damaged_cache_is_mended_and_a_full_one_is_done_without(tmp_path):
    def probe(folder, before=""):
        return python(before + PROBE, NUMBA_CACHE_DIR=str(tmp_path / folder)).split()

    value, _ = probe("cache")
    for pattern, kept in (("*.nb[ic]", 0), ("*.nbc", 100)):
        for path in (tmp_path / "cache").rglob(pattern):
            path.write_bytes(path.read_bytes()[:kept])
        assert [probe("cache"), probe("cache")] == [[value, b"0"], [value, b"1"]]
    no_room = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (64, 64))"
    assert probe("full", no_room) == [value, b"0"]
