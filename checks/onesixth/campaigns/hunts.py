"""The cells of a [[hunt]] block."""

from fractions import Fraction

from attrs import evolve

from onesixth.campaigns.axes import Axis, read_epsilon, read_even
from onesixth.campaigns.cells import CellResult, Settings, arguments
from onesixth.core.model.inequalities import STATEMENTS
from onesixth.evidence.claim import Verdict
from onesixth.evidence.names import find_id
from onesixth.files.located import Located, normal_name
from onesixth.files.numbers import checked_even
from onesixth.rounds.story import POTENTIAL_REPAIRS
from onesixth.rounds.witness_file import MOST_N0, MOST_ROUNDS
from onesixth.runtime.workers import PROCESS_ENDED, NoAnswerError
from onesixth_spec.constants import PAPER
from onesixth_spec.readings import PRINTED, REPAIRED

_NO_REPAIRS = "none"


def _claim(node: Located) -> str:
    name = node.text()
    with node.blamed():
        return find_id(name, STATEMENTS, "cannot be hunted")


def _repairs(node: Located) -> str:
    """One set of repairs, joined by +, since a list would be an axis."""
    if normal_name(node.text()) == _NO_REPAIRS:
        return _NO_REPAIRS
    parts = (evolve(node, value=part) for part in node.text().split("+"))
    return "+".join(sorted({part.choice(POTENTIAL_REPAIRS) for part in parts}))


AXES = {
    "claim": Axis(_claim, "lemma-6.12"),
    "reading": Axis(lambda node: node.choice([PRINTED.name, REPAIRED.name]), None),
    "repairs": Axis(_repairs, _NO_REPAIRS),
    "n0": Axis(read_even, 4),
    "epsilon": Axis(read_epsilon, Fraction(1, 200), fractional=True),
    "rounds": Axis(lambda node: node.integer(1, MOST_ROUNDS), 8),
}


def settled(settings: Settings) -> Settings:
    """With the reading that `hunt` would choose."""
    checked_even(settings["n0"], "n0", MOST_N0)
    default = PRINTED if settings["variant"].value == PAPER else REPAIRED
    reading = settings["reading"] or default.name
    repairs = _NO_REPAIRS if reading == REPAIRED.name else settings["repairs"]
    return {**settings, "reading": reading, "repairs": repairs}


def run(settings: Settings) -> CellResult:
    from onesixth.claims.hunt import hunt

    repairs = [name for name in settings["repairs"].split("+") if name != _NO_REPAIRS]
    # The sweep has a time-out of its own, for the whole cell.
    result = hunt(**{**arguments(settings), "repairs": repairs}, timeout=None)
    if result.verdict is Verdict.UNKNOWN and PROCESS_ENDED in result.scope:
        raise NoAnswerError(result.scope)
    return CellResult(
        result.verdict, result.scope, {"notes": "; ".join(result.notes)}, result.witnesses
    )
