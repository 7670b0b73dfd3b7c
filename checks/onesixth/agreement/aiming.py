"""States from Z3 in which a user's code takes a path that no run has taken so far."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import partial

import z3

from onesixth.core.model.any_round import AnyRound
from onesixth.core.model.any_step import Property, step_terms
from onesixth.core.model.transition import InvariantPart, Transition
from onesixth.core.solver import new_solver
from onesixth.core.symbolic.context import Attempt, Path
from onesixth.core.symbolic.evaluator import Evaluator
from onesixth.core.symbolic.failures import Cause, PathFailure
from onesixth.core.symbolic.terms import Term, all_of, any_of, lift
from onesixth.core.symbolic.values import Native, Value
from onesixth.hunting.counter_models import round_hints
from onesixth.hunting.hint import Hint
from onesixth.proofs.invariant import TIMED_PARTS
from onesixth_spec.constants import Constants
from onesixth_spec.noiseless import Role
from onesixth_spec.readings import Reading

_MARK = "mark"
_EFFORT = {"arith.solver": 2, "relevancy": 0, "rlimit": 5_000_000}


class _MarkingEvaluator(Evaluator):
    """Records each new path in a user's code as a failure, since the evaluator carries a failure's
    condition out through the calls around it. Nothing is ever proved of what it reads."""

    def __init__(self) -> None:
        self._seen: set[Path] = set()
        self._counts: Counter[object] = Counter()
        """The paths begun on each line, in the current call. It tells a line's paths apart."""
        super().__init__()

    @property
    def path(self) -> Path:
        return self._path

    @path.setter
    def path(self, path: Path) -> None:
        is_new = bool(self._seen) and path not in self._seen
        self._path = path
        self._seen.add(path)
        if is_new and self.place[0] in self.users_files and path.term is not True:
            self._counts[self.place] += 1
            mark = Cause(f"{_MARK} {self._counts[self.place]}", False, *self.place, True)
            self.failures.append(PathFailure(path.term, mark))

    def attempt(self, compute: Callable[[], Value]) -> Attempt:
        outer, self._counts = self._counts, Counter()
        try:
            return super().attempt(compute)
        finally:
            self._counts = outer

    def unmarked(self, function: Value, *arguments: Value) -> Value:
        known, value = len(self.failures), self.call(function, *arguments)
        del self.failures[known:]
        return value


def _marks(failures: Iterable[PathFailure], within: Term = True) -> Iterator[tuple[Cause, Term]]:
    for failure in failures:
        if not isinstance(failure.cause, Cause):
            yield from _marks(failure.cause, all_of(within, failure.condition))
        elif failure.cause.text.startswith(_MARK):
            yield failure.cause, all_of(within, failure.condition)


class MarkedRound:
    """A round evaluated once more, for the condition of each path through the user's code."""

    def __init__(
        self,
        constants: Constants,
        sender: Role,
        parts: Mapping[str, InvariantPart],
        reading: Reading | None,
        claims: Iterable[tuple[Property | None, Property]],
    ) -> None:
        evaluator = _MarkingEvaluator()
        quiet: Value = {
            name: Native(partial(evaluator.unmarked, part)) if name in TIMED_PARTS else part
            for name, part in parts.items()
        }
        self.source = (
            AnyRound(constants, reading, sender, parts=quiet, evaluator=evaluator)
            if reading
            else Transition(constants, sender, True, quiet, evaluator=evaluator)
        )
        hypotheses = [step_terms(self.source, *claim).met for claim in claims]
        self.paths: dict[Cause | None, Term] = {None: any_of(*hypotheses)} if hypotheses else {}
        """The condition of each mark. Under `None` is that of a claim's conclusion."""
        for mark, condition in _marks(evaluator.failures):
            self.paths[mark] = any_of(self.paths.get(mark, False), condition)

    def hints(self, path: Term) -> Iterator[Hint]:
        formula = lift(all_of(*self.source.given, *self.source.invariant.values(), path))
        # In a context of its own, the answer does not depend on what ran before.
        solver = new_solver(context := z3.Context(), **_EFFORT)
        solver.add(formula.translate(context))
        if solver.check() == z3.sat:
            yield from round_hints(self.source, formula, solver.model().translate(z3.main_ctx()))
