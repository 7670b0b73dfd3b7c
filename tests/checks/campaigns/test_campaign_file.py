import json
import re
from fractions import Fraction
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from onesixth.campaigns.file import load_campaign
from onesixth.errors import InputError

CLEAN = """
[[simulation]]
n0 = [4, 8]
epsilon = "1/100"
budget = ["1/10", "1/8", "3/20"]
adversary = "jam"
seed = [0, 1]

[[hunt]]
claim = "lemma-6.12"
"""
AS_TYPED = """
TIMEOUT = 1e2
[Hunt]
Claim = “Lemma 6.12”
reading = "Printed"

[[SIMULATION]]
Seeds = 2
N0 = [8, 4]
epsilon = 1%
budget = {from = 0.1, to = 15 %, step = 1 / 40}
adversary = ["JAM"]
channel = "messages"

[[SIMULATION]]  # Überlappt
n0 = 4
budget = 12.5%
adversary = "jam"
"""


@pytest.fixture(scope="module")
def load(tmp_path_factory):
    folder = tmp_path_factory.mktemp("campaign")

    def loaded(text, encoding="utf-8", **files):
        for name, content in files.items():
            (folder / f"{name}.txt").write_text(content)
        (folder / "c.toml").write_text(text, encoding)
        return load_campaign(folder / "c.toml")

    return loaded


def test_a_block_is_the_product_of_its_axes(load):
    *runs, hunt = load(CLEAN).cells
    points = {(c.settings["n0"], c.settings["budget"] * 40, c.settings["seed"]) for c in runs}
    assert points == {(n0, b, seed) for n0 in (4, 8) for b in (4, 5, 6) for seed in (0, 1)}
    assert (len(runs), hunt.kind, hunt.settings["reading"]) == (12, "hunt", "printed")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_the_same_grid_typed_differently_is_the_same_campaign(load, encoding):
    assert load(AS_TYPED, encoding).fingerprint == load(CLEAN).fingerprint


@given(st.integers(0, 20), st.integers(1, 8), st.integers(0, 5))
def test_a_range_includes_both_ends_exactly(load, first, step, steps):
    last = first + step * steps
    text = f"[[simulation]]\nbudget = {{from = {first}%, to = {last / 100}, step = {step}/100}}"
    budgets = [cell.settings["budget"] for cell in load(text).cells]
    assert budgets == [Fraction(n, 100) for n in range(first, last + 1, step)]


def test_files_count_by_their_content_and_not_their_name(load):
    def fingerprint(key, name, content):
        return load(f'[[simulation]]\n{key} = "{name}.txt"', **{name: content}).fingerprint

    def table(bit):
        return json.dumps({"n0": 2, "alice": {"": 1}, "bob": {"0": 0, "1": bit}})

    for key, one, other in [("variant", "[bound]\ngain = 1", ""), ("protocol", table(0), table(1))]:
        assert fingerprint(key, "a", one) == fingerprint(key, "b", one)
        assert fingerprint(key, "a", one) != fingerprint(key, "a", other)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "has nothing to run"),
        ("[[simulaton]]", "did you mean 'simulation'?"),
        ("n0 = 4\n[[hunt]]", "line 1: n0: belongs in a [[simulation]] or a [[hunt]]"),
        ("[[hunt]]\ntimeout = 4", "belongs at the top"),
        ("timeout = 0\n[[hunt]]", "more than 0"),
        ("format = 2\n[[hunt]]\nnew = 1", "upgrade onesixth"),
        ("[[hunt]]\nn0 = 2\n[[hunt]]\nn0 = [2, 3]", "line 4: hunt[1].n0[1]: it must be even"),
        ("[[hunt]]\nbudget = 0.1", "hunt[0].budget: unknown key"),
        ("[[hunt]]\nclaim = 5.4", "cannot be hunted"),
        ("[[hunt]]\nn0 = 1e9", "may be at most"),
        ('[[hunt]]\nrepairs = "empty-gueses"', "did you mean 'empty-guesses'?"),
        ('[[hunt]]\nvariant = "absent.toml"', "absent.toml: cannot be read"),
        ("[[simulation]]\nbudgets = 0.1", "did you mean 'budget'?"),
        ("[[simulation]]\nbudget = []", "is empty"),
        ("[[simulation]]\nbudget = [0,1]", "as in '0.1'"),
        ("[[simulation]]\nepsilon = [0,01]", "as in '0.01'"),
        ("[[simulation]]\nbudget = [0.5, 1/2]", "repeats an earlier value"),
        ("[[simulation]]\nbudget = {from = 0, to = 1, step = 0.3}", "do not end at 1"),
        ("[[simulation]]\nbudget = {from = 0, to = 1, step = 1e-99}", "limit of 100,000"),
        ("[[simulation]]\nseeds = 100000\nn0 = [2, 4]", "makes 200,000 cells"),
        ("[[simulation]]\nseeds = 2\nseed = 1", "either"),
        ("[[simulation]]\nepsilon = 1/6", "strictly between"),
        ("[[simulation]]\nrounds = 1e18", "simulation[0]: "),
        ('[[simulation]]\nadversary = "mine.py:attack"', "never runs code"),
        ('[[simulation]]\nprotocol = "mine.py:next_bit"', "never runs code"),
    ],
)
def test_a_mistake_is_refused_before_anything_runs(load, text, message):
    with pytest.raises(InputError, match=re.escape(message)):
        load(text)


def test_the_example_campaigns_load():
    examples = sorted((Path(__file__).parents[3] / "docs" / "examples").glob("campaign*.toml"))
    assert [bool(load_campaign(path).cells) for path in examples] == [True] * len(examples) != []
