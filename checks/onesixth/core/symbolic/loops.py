"""`for` and `while`."""

import ast
from collections.abc import Callable, Sequence
from functools import partial

from onesixth.core.symbolic.expressions import assign, condition, evaluate
from onesixth.core.symbolic.failures import unsupported
from onesixth.core.symbolic.few_values import MOST_UNKNOWN_PASSES, seems_impossible
from onesixth.core.symbolic.flow import Departure, Flow
from onesixth.core.symbolic.folds import fold_unknown_start
from onesixth.core.symbolic.frames import UNKNOWABLE, Variables, is_missing, merged
from onesixth.core.symbolic.iteration import (
    MOST_PASSES,
    for_any_number,
    has_unknown_length,
    is_sample,
    iterate,
)
from onesixth.core.symbolic.source import assigned_names, in_scope
from onesixth.core.symbolic.terms import Term, any_of
from onesixth.core.symbolic.values import Choice, Guarded, StandIn, Value

_MOST_PENDING_JOINS = 16


def _needs_own_loop(option: Guarded) -> bool:
    return has_unknown_length(option[1]) or is_sample(option[1])


class Loop:
    """One run of a loop. `run` runs statements, which may add to `breaks` or `continues`."""

    def __init__(
        self, flow: Flow, node: ast.For | ast.While, run: Callable[[Sequence[ast.stmt]], None]
    ) -> None:
        self._flow, self._frame, self._context = flow, flow.frame, flow.context
        self._node, self._run, self._passes = node, run, 0
        self.breaks: list[Departure] = []
        self.continues: list[Departure] = []

    def to_its_end(self) -> None:
        """Go on along the paths that end the loop without a `break`."""
        if isinstance(self._node, ast.While):
            self._while(self._node.test)
        else:
            self._for(self._node, evaluate(self._frame, self._node.iter))

    def _pass(self, item: Value = None) -> None:
        if isinstance(self._node, ast.For):
            assign(self._frame, self._node.target, item)
        self.continues = []
        exits = self._flow.exits(partial(self._run, self._node.body))
        self._flow.go_on_from(self.continues + exits)
        self._context.place = self._frame.file, self._node.lineno
        self._passes += 1
        if self._passes % _MOST_PENDING_JOINS == 0:
            # Merging a longer chain of them at once would overflow Python's stack.
            self._frame.variables = self._variables()

    def _variables(self) -> Variables:
        return {name: merged(value) for name, value in self._frame.variables.items()}

    def _while(self, test: ast.expr) -> None:
        flow, context = self._flow, self._context
        ends: list[Departure] = []

        def passes() -> None:
            doubtful = 0
            while self._passes <= MOST_PASSES and doubtful <= MOST_UNKNOWN_PASSES:
                before = context.path
                flow.fork(condition(self._frame, test), self._pass, partial(flow.set_aside, ends))
                doubtful += context.path is not before
                if context.path is not before and seems_impossible(context):
                    break
            hint = "use a formula, or bound it by a small number"
            raise unsupported("a `while` that may take this many passes", hint)

        flow.exits(passes)
        flow.go_on_from(ends)

    def _for(self, node: ast.For, items: Value) -> None:
        frame = self._frame
        if isinstance(items, Choice) and any(map(_needs_own_loop, items.options)):
            (when, first), *others = items.options
            later = partial(self._for, node, self._context.merger.select(others))
            self._flow.fork(when, partial(self._for, node, first), later)
            return
        if isinstance(items, StandIn):
            if node.orelse:
                raise unsupported("`else` after this loop", "use a flag")
            frame.variables = dict(items.loop(self._variables(), self._any_pass))  # type: ignore[attr-defined]
            return
        one_pass: Callable[[Value], None] = self._pass
        if is_sample(items):
            if any(isinstance(each, ast.Yield) for each in in_scope(node.body)):
                raise unsupported("`yield` for each candidate", "use a generator expression")
            one_pass = partial(self._searching_pass, self._forget_what_passes_set(node))
        items = fold_unknown_start(frame, node, items, self._any_pass)
        self._context.place = frame.file, node.lineno
        for present, item in iterate(self._context, items, samples=True):
            self._flow.fork(present, partial(one_pass, item), lambda: None)

    def _forget_what_passes_set(self, node: ast.For) -> set[str]:
        """Passes that a `Sample` leaves out may have set these. Gives the names."""
        written = assigned_names(*node.body)
        unset = {name for name in written if is_missing(self._frame.current(name))}
        names = unset | assigned_names(node.target)
        self._frame.variables |= dict.fromkeys(names, UNKNOWABLE)
        return names

    def _searching_pass(self, own: set[str], item: Value) -> None:
        """A `Sample` leaves out the passes that do not leave the loop, so those must do nothing."""
        before = dict(self._frame.variables)
        self._pass(item)
        for name, value in self._frame.variables.items():
            if name not in own and merged(value) is not merged(before[name]):
                hint = "set it just before a `break`, or use min, max or next"
                raise unsupported(f"carrying {name} from one candidate to the next", hint)
        self._frame.variables = before

    def _any_pass(self, variables: Variables, item: Value) -> tuple[Variables, Term]:
        """The variables after one pass from any state, and the condition under which it breaks."""
        if any(isinstance(each, ast.Return | ast.Yield) for each in in_scope(self._node.body)):
            raise unsupported("leaving a loop of unknown length", "use any, all or next")
        flow, frame, entry = self._flow, self._frame, self._flow.here()
        frame.variables, earlier, self.breaks = dict(variables), self.breaks, []
        try:
            exits = for_any_number(self._context, lambda: flow.exits(partial(self._pass, item)))
            flow.go_on_from(self.breaks + exits)
            return self._variables(), any_of(*(each.path.term for each in self.breaks))
        finally:
            self._context.path, frame.variables, self.breaks = entry.path, entry.variables, earlier
