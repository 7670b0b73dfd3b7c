"""The paths through one call: they fork, end early, and meet again."""

from collections.abc import Callable

from attrs import frozen

from onesixth.core.symbolic.context import Path
from onesixth.core.symbolic.failures import PathEndedError
from onesixth.core.symbolic.frames import Frame, Variables, join
from onesixth.core.symbolic.terms import Term, any_of, negate
from onesixth.core.symbolic.values import Value


@frozen(eq=False)
class Departure:
    """A path that has left a block, to go on at a later place."""

    path: Path
    variables: Variables
    value: Value = None


class Flow:
    """A path that returns, breaks or continues is set aside, and ends where it is."""

    def __init__(self, frame: Frame) -> None:
        self.frame, self.context = frame, frame.context

    def here(self, value: Value = None) -> Departure:
        return Departure(self.context.path, dict(self.frame.variables), value)

    def set_aside(self, exits: list[Departure], value: Value = None) -> None:
        exits.append(self.here(value))
        raise PathEndedError

    def exits(self, run: Callable[[], None]) -> list[Departure]:
        """The path that comes out at the end of some code, if one does."""
        try:
            run()
        except PathEndedError as ending:
            self.context.record(ending)
            return []
        return [self.here()]

    def go_on_from(self, exits: list[Departure]) -> None:
        if not exits:
            raise PathEndedError
        if len(exits) == 1:
            self.context.path, self.frame.variables = exits[0].path, exits[0].variables
            return
        sides = [(each.path.term, each.variables) for each in exits]
        self.context.path = Path(None, any_of(*(term for term, _ in sides)))
        self.frame.variables = join(self.context, sides)

    def fork(self, test: Term, then: Callable[[], None], otherwise: Callable[[], None]) -> None:
        if isinstance(test, bool):
            return then() if test else otherwise()
        context, entry, sides, whole = self.context, self.here(), [], True
        for when, run in ((test, then), (negate(test), otherwise)):
            start = context.path = entry.path.where(when)
            self.frame.variables = dict(entry.variables)
            sides += [(when, each) for each in self.exits(run)]
            whole &= context.path is start
        if not (whole and len(sides) == 2):
            return self.go_on_from([each for _, each in sides])
        context.path = entry.path
        self.frame.variables = join(context, [(when, each.variables) for when, each in sides])
        return None
