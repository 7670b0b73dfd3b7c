"""Running a comparison's fixed and generated cases, and shrinking the first one that fails.

A case is read back as a witness would be before it is compared, so every failure replays.
"""

from collections.abc import Callable, Iterable

from onesixth.cases.draws import Draw
from onesixth.conformance.comparison import ComparisonInput, Difference, Failure, Trial, as_node
from onesixth.conformance.simplifying import simpler_document
from onesixth.files.located import Located
from onesixth.files.writing import jsonable


def observed(look: Callable[[], object]) -> object:
    """What the implementation gives. A crash is an answer too, and never the spec's."""
    try:
        return look()
    except Exception as error:
        return f"{type(error).__name__}: {error}"


def first_failure(
    trial: Trial,
    compare: Callable[[Located, Trial], Difference | None],
    fixed: Iterable[ComparisonInput],
    *families: tuple[Callable[[Draw], ComparisonInput], int],
) -> Failure | None:
    """Each family is a function that builds a case, and how many cases it gets at size 1."""
    from onesixth.conformance.searching import search, shrunk

    def attempt(case: ComparisonInput, trial: Trial) -> Failure | None:
        difference = compare(as_node(case), trial)
        return Failure(jsonable(case), difference) if difference else None

    failure = next(filter(None, (attempt(case, trial) for case in fixed)), None)
    for number, (build, examples) in enumerate(families):
        failure = failure or search(trial, build, attempt, examples, number)
    return failure and shrunk(trial, failure, dict, simpler_document, attempt)
