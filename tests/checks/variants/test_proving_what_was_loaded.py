"""A proof reads the same neighbours as a run, where no short run would show a difference."""

import pytest

import onesixth
from support.variant_files import written

pytestmark = pytest.mark.slow

CLAIM = """
import onesixth

@onesixth.step_claim("my-{0}", prove=True, rounds=1)
def early_or_allowed(step):
    from limits import MOST

    return MOST > 0 or step.before.round < 10**6
"""
VARIANT = """
def answer_probability(distance):
    import limits

    return 1 - limits.SLOPE * distance
"""


def folder_with(tmp_path, name, limits):
    (folder := tmp_path / name).mkdir(exist_ok=True)
    written(folder, limits, "limits.py")
    return folder


def test_each_file_is_proved_with_its_own_helper(tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(folder_with(tmp_path, "decoy", "MOST = None"))
    files = [
        written(folder_with(tmp_path, name, f"MOST = {most}"), CLAIM.format(name), "claims.py")
        for name, most in (("true", 1), ("false", 0))
    ]
    variant = written(folder_with(tmp_path, "variant", "SLOPE = 6\nMOST = 0"), VARIANT)
    (result,) = onesixth.check("my-true", claim_files=files, variant=variant, jobs=1).results
    assert result.verdict == "proved"
