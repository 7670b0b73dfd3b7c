"""What a value must be for Python to turn it into text, in `print`, `str` or a format."""

import re
from enum import Enum
from fractions import Fraction
from functools import partial
from pathlib import PurePath
from types import FunctionType, ModuleType

from onesixth.core.symbolic.admission import definer, is_opaque
from onesixth.core.symbolic.context import Context
from onesixth.core.symbolic.equality import family_of, fields_of, type_of
from onesixth.core.symbolic.failures import as_python_does, unsupported
from onesixth.core.symbolic.origins import is_generated, is_standard
from onesixth.core.symbolic.values import Bound, Value, field_names, is_own, options_of, parts_of

_SHOWN_SAFELY: Value = (ModuleType, PurePath, type({}.keys()), type({}.values()), type({}.items()))


def require_printable(context: Context, value: Value) -> None:
    """Making its text must not fail, or change anything."""
    for _, part in parts_of(value):
        cls: Value = type_of(part)
        problem = unsupported(f"the text of a {cls.__name__}", "show its fields")
        is_known = family_of(cls) or issubclass(cls, _SHOWN_SAFELY) or not is_opaque(cls)
        fields = fields_of(cls) if field_names(cls) else ()
        if cls is Bound or not is_known or any(callable(each.repr) for each in fields):
            raise problem
        if isinstance(part, int | Fraction):
            as_python_does(str, Fraction(part))  # Python limits the number of digits.
        for name in () if is_own(cls) else ("__str__", "__repr__", "__format__"):
            base: Value = definer(cls, name)
            hook = vars(base)[name]
            is_usual = is_generated(hook) or getattr(hook, "__objclass__", None) in cls.__mro__
            if is_usual or is_standard(base.__module__):
                continue
            if name == "__format__" or not isinstance(hook, FunctionType):
                raise problem
            text = context.or_refused(partial(context.call, hook, part), problem)
            if not all(issubclass(type_of(each), str) for _, each in options_of(text)):
                raise problem


def require_fixed_text(context: Context, value: Value) -> None:
    """Its text must also be the same in every run."""
    require_printable(context, value)
    if any(isinstance(part, set | frozenset) and len(part) > 1 for _, part in parts_of(value)):
        raise unsupported("the text of a set, whose order is not fixed,", "sort it first")


def require_no_lookups(template: Value, arguments: Value) -> None:
    """Python fills in `{0.name}` itself. Only on an enum's member could that run a user's code."""
    has_member = any(isinstance(part, Enum) for _, part in parts_of(arguments))
    if has_member and not (type(template) is str and not re.search(r"\{[^{}]*[.\[]", template)):
        raise unsupported("a field that looks into an enum's member", "write an f-string")
