import pytest
from hypothesis import Phase, given, seed, settings

from support.misreadings import MISREADINGS
from support.stateful_programs import outcome_of, stateful_programs

pytestmark = pytest.mark.filterwarnings("ignore::SyntaxWarning")


def outcomes(count):
    found = []

    @seed(0)
    @settings(max_examples=count, phases=[Phase.generate], derandomize=False)
    @given(stateful_programs())
    def compare(source):
        found.append(outcome_of(source))

    compare()
    return found


@pytest.mark.slow
def test_programs_with_state_give_what_python_gives_and_most_are_read():
    found = outcomes(150)
    assert found.count("read") > len(found) / 2


@pytest.mark.slow
@pytest.mark.parametrize("name", ["extend-guarantee", "private-name-proved", "set-intersection"])
def test_these_programs_bring_a_misreading_to_light(monkeypatch, name):
    MISREADINGS[name](monkeypatch)
    with pytest.raises(AssertionError, match="Python gives"):
        outcomes(500)
