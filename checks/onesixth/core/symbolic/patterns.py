"""The patterns of `match`."""

import ast
from collections.abc import Callable, Iterable, Sequence
from functools import partial

from onesixth.core.symbolic.built_ins import is_instance
from onesixth.core.symbolic.equality import type_of
from onesixth.core.symbolic.expressions import evaluate
from onesixth.core.symbolic.failures import PathEndedError, unsupported
from onesixth.core.symbolic.frames import Frame
from onesixth.core.symbolic.iteration import first_item
from onesixth.core.symbolic.operators import comparison
from onesixth.core.symbolic.records import attribute
from onesixth.core.symbolic.sequences import item_at, length
from onesixth.core.symbolic.terms import Term, all_of, equals, negate
from onesixth.core.symbolic.values import Value, is_own


class Matcher:
    """Tries one pattern."""

    def __init__(self, frame: Frame) -> None:
        self._frame, self._context = frame, frame.context
        self._captures: list[tuple[Term, str, Value]] = []

    def matches(self, subject: Value, pattern: ast.pattern) -> Term:
        """Whether the subject fits. The pattern's names are assigned where it does."""
        fits = self._fits(subject, pattern)
        for reached, name, value in self._captures:
            self._frame.write_where(all_of(fits, reached), name, value)
        return fits

    def _fits(self, subject: Value, pattern: ast.pattern) -> Term:
        context = self._context
        match pattern:
            case ast.MatchValue():
                return context.merger.equal(subject, evaluate(self._frame, pattern.value))
            case ast.MatchSingleton():
                return comparison(context, ast.Is, subject, pattern.value)
            case ast.MatchOr() if not any(getattr(n, "name", None) for n in ast.walk(pattern)):
                tries = ((self._fits(subject, each), True) for each in pattern.patterns)
                return first_item(context, tries, lambda: False)
            case ast.MatchAs():
                if pattern.name:
                    self._captures.append((context.path.term, pattern.name, subject))
                return pattern.pattern is None or self._fits(subject, pattern.pattern)
            case ast.MatchSequence(parts) if not any(isinstance(p, ast.MatchStar) for p in parts):
                return context.each(partial(self._fits_items, parts), subject)
            case ast.MatchClass():
                return context.each(partial(self._fits_class, pattern), subject)
        raise _unread(pattern)

    def _all_fit(self, parts: Iterable[tuple[Callable[[], Value], ast.pattern]]) -> Term:
        misfits = ((negate(self._fits(read(), part)), False) for read, part in parts)
        return first_item(self._context, misfits, lambda: True)

    def _fits_items(self, patterns: list[ast.pattern], subject: Value) -> Term:
        context, cls = self._context, type_of(subject)
        if is_own(cls):
            raise _unread(ast.MatchSequence(patterns))
        if issubclass(cls, str) or not issubclass(cls, Sequence):
            return False
        parts = [(partial(item_at, context, subject, at), p) for at, p in enumerate(patterns)]
        as_long = equals(length(subject), len(patterns))
        return context.branch(as_long, partial(self._all_fit, parts), lambda: False)

    def _fits_class(self, pattern: ast.MatchClass, subject: Value) -> Term:
        cls = evaluate(self._frame, pattern.cls)
        if not isinstance(cls, type):
            raise _unread(pattern)
        if not is_instance(subject, cls):
            return False
        if cls in (bool, int, str) and len(pattern.patterns) == 1 and not pattern.kwd_attrs:
            return self._fits(subject, pattern.patterns[0])
        by_position = getattr(cls, "__match_args__", ())
        names = [*by_position[: len(pattern.patterns)], *pattern.kwd_attrs]
        patterns = [*pattern.patterns, *pattern.kwd_patterns]
        if len(set(names)) != len(patterns) or type(by_position) is not tuple:
            raise _unread(pattern)

        def read(name: str) -> Value:
            """Python takes an AttributeError here to mean that the pattern does not fit."""
            field = partial(attribute, self._context, subject, name)
            return self._context.or_refused(field, _unread(pattern))

        return self._all_fit(zip((partial(read, name) for name in names), patterns, strict=True))


def _unread(pattern: ast.pattern) -> PathEndedError:
    return unsupported(f"the pattern `{ast.unparse(pattern)}`", "use if and elif")
