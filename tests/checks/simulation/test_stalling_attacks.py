import json
from fractions import Fraction

import pytest

import onesixth
from onesixth.files.writing import jsonable, write_json
from support.margin_variants import searched, variant

pytestmark = pytest.mark.slow


@pytest.fixture
def attack(tmp_path):
    write_json(path := tmp_path / "attack.json", searched("steep").attack.to_json())
    return path


@pytest.mark.parametrize("n0", [2, 10])
def test_the_attack_wins_just_over_its_cost_and_not_well_under_it(attack, n0):
    def is_right(budget):
        options = {"variant": variant("steep"), "n0": n0, "rounds": 200, "budget": budget}
        return onesixth.simulate(adversary=attack, **options).right

    assert [is_right("0.105"), is_right("0.06")] == [False, True]


def test_it_plays_on_the_compiled_engine_too(attack):
    run = onesixth.simulate(adversary=attack, variant=onesixth.Constants(update_slope=5), n0=16)
    assert (run.right, run.budget) == (False, Fraction(11, 100))


def test_it_does_not_fall_back_to_the_papers_rules(attack):
    with pytest.raises(onesixth.InputError, match="--variant"):
        onesixth.simulate(adversary=attack)


@pytest.mark.parametrize(
    ("changes", "complaint"),
    [
        ({"format": 2}, "newer"),
        ({"moves": {"bob": "noise 0 +0"}}, "a situation is written like"),
        ({"moves": {"bob echo 0:0:0:asked 0:0:0:asked": "noise 2 +0"}}, "at most 1"),
        ({"moves": {"bob echo 0:0:0:asked 0:0:0:asked": "shout 0 +0"}}, "a move begins with"),
        ({"memory_fields": [["count"]]}, "reads state.memory.count"),
    ],
)
def test_a_bad_file_is_refused(attack, changes, complaint):
    attack.write_text(json.dumps(jsonable(searched("steep").attack.to_json()) | changes))
    with pytest.raises(onesixth.InputError, match=complaint):
        onesixth.simulate(adversary=attack, variant=variant("steep"), n0=2, rounds=4)
