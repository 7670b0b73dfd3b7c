from fractions import Fraction

import onesixth
from onesixth.files.writing import write_json
from onesixth_spec.constants import PAPER


def test_the_report_shows_both_bounds(tmp_path):
    result = onesixth.Resilience(
        constants=PAPER,
        lower=Fraction(1, 8),
        upper=Fraction(1, 7),
        potential="def potential():\n    return 1 < 2\n",
        attack=("Jam each answer.",),
    )
    write_json(saved := tmp_path / "resilience.json", result.to_json())
    page = onesixth.report(saved, out=tmp_path / "report.html").files[0].read_text("utf-8")
    shown = ("budget under 1/8", "budget over 1/7", "Jam each answer.", "return 1 &lt; 2")
    assert [part for part in shown if part not in page] == []
