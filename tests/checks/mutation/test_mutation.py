import json
from functools import partial
from pathlib import Path

import pytest

from onesixth.conformance.registry import COMPARISONS
from onesixth.errors import InputError
from onesixth.mutation.killing import fate_of
from onesixth.mutation.measuring import listed_mutants, mutate
from onesixth.mutation.mutants import Mutant, Source
from onesixth.mutation.report import Fate, MutantResult, MutationReport
from onesixth.mutation.targets import TARGETS, MutationTarget
from onesixth.runtime.workers import Worker


def test_a_seeded_sample_is_caught_and_no_file_changes(cli):
    modules = ["spec.operations", "impl.measures"]
    path = Path(Source(MutationTarget("onesixth_impl.measures", ())).path)
    before = path.stat().st_mtime_ns
    done = cli("mutate", *modules, "--sample", 20, "--seed", 1, "--jobs", 1, "--json")
    assert done.returncode == 0, done.stderr
    report = json.loads(done.stdout)
    assert (len(report["mutants"]), report["kill_rate"]) == (20, "1")
    assert {m["check"] for m in report["mutants"]} >= {"otimes", "scaling"}
    assert path.stat().st_mtime_ns == before


def test_a_mutant_survives_a_comparison_that_cannot_see_it_and_a_loop_times_out():
    def fate(worker, module, check, change):
        target = MutationTarget(module, (check,))
        mutant = next(m for m in Source(target).mutants if m.change == change)
        return worker.call(partial(fate_of, target, mutant))

    graph, uncapped = "onesixth_spec.transcript_graph", "edge in BITS and len(transcript) != cap"
    with Worker() as worker:
        assert fate(worker, graph, "evaluate", f"{uncapped} → edge in BITS")[0] is Fate.SURVIVED
        assert fate(worker, graph, "encode", f"{uncapped} → edge in BITS")[0] is Fate.KILLED
        endless = "parent.depth + 1 → parent.depth - 1"
        assert (
            fate(worker, "onesixth_impl.transcripts.trie", "evaluate", endless)[0] is Fate.TIMED_OUT
        )


def test_keys_do_not_depend_on_line_numbers(tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(tmp_path)
    function = "def f(a: int = 1):\n    if a < 0:\n        raise ValueError\n    return a < 2\n"

    def changes(source):
        (tmp_path / "tiny.py").write_text(source)
        return [(m.function, m.change) for m in Source(MutationTarget("tiny", ())).mutants]

    expected = [("f", f"a < 2 → a {rest}") for rest in ("<= 2", ">= 2", "< 3", "< 1")]
    assert changes(function) == changes("import os\n\n\n" + function) == expected


def test_every_listed_mutant_exists_and_every_check_is_a_comparison():
    keys = {(m.place, m.change) for target in TARGETS for m in Source(target).mutants}
    equivalent, survivors = listed_mutants("equivalent"), listed_mutants("survivor")
    assert (equivalent | survivors).keys() - keys == set()
    assert not equivalent.keys() & survivors.keys()
    assert {name for target in TARGETS for name in target.checks} <= COMPARISONS.keys()


def test_time_outs_and_equivalents_are_outside_the_rate():
    def report(*fates, wrongly_listed=False):
        results = [
            MutantResult(Mutant("m", "f", "c", 1), f, None, None, wrongly_listed) for f in fates
        ]
        return MutationReport(tuple(results), len(results), 0, ())

    assert report(*Fate).kill_rate * 3 == 2
    assert not report(Fate.TIMED_OUT).meets_target
    assert report(*[Fate.KILLED] * 49, Fate.SURVIVED).meets_target
    assert not report(*[Fate.KILLED] * 48, Fate.SURVIVED).meets_target
    assert not report(Fate.KILLED, wrongly_listed=True).meets_target


def test_bad_options_are_refused():
    with pytest.raises(InputError, match=r"did you mean 'spec\.operations'"):
        mutate("spec.operation")
    with pytest.raises(InputError, match="at least 1"):
        mutate(sample=0)
