"""JSON and TOML files, read as data within stated limits. Reading never runs code."""

import json
import re
import tomllib
from collections import Counter
from os import PathLike
from pathlib import Path

from onesixth.errors import InputError, quoted
from onesixth.files.line_numbers import JSON_STRING, TOML_TEXT, line_of_repeated_key
from onesixth.files.located import Located, Numeral
from onesixth.files.numbers import MAX_DIGITS, comma_advice, too_long
from onesixth.files.text import read_text

MAX_JSON_BYTES = 64 * 2**20
MAX_TOML_BYTES = 256 * 2**10
MAX_NESTING = 32

_NUMERAL = r"[0-9.]++(?:[eE][+-]?[0-9]++)?"
_AS_TYPED = (
    r"(?P<spaces>[\u00a0\u2000-\u200b\u202f\u2060\u3000\ufeff]++)"
    r"|[“„”](?P<curled>[^\n\"“„”]*+)[“”]"
    r"|[‘’](?P<single>[^\n\"‘’]*+)’"
    r"|(?<![\w.+-])(?P<bare>"
    rf"[+−–-]?(?:{_NUMERAL}[^\S\n]*+[/⁄∕][^\S\n]*+{_NUMERAL}|[¼-¾⅐-⅞])"
    # After a digit and a comma, these would turn 0,5% into two items of a list.
    rf"|(?<![0-9],)(?:[+−–-]?{_NUMERAL}[^\S\n]*+%|[+-]?(?=\.){_NUMERAL}|[−–]{_NUMERAL})"
    r")(?![\w.])"
)
_DECIMAL_COMMA = re.compile(r"(?<![\w.])[0-9]++,[0-9]++(?![./])%?")
_LIKELY_CAUSES = {
    r"```": "remove this line of Markdown",
    r"JSON: .* (//|/\*|#)": "JSON has no comments; remove this one",
    r"Cannot (overwrite|declare|redefine|mutate)|Duplicate": "this key is given twice; keep one",
    r"(?i)[=:]\s*(?!(?-i:true|false|null))(true|false|null)\b": "true and false need lower case",
    r"escape|Unescaped|hex value": "write a backslash as \\\\, or use / in paths",
    r"Invalid value|Expecting value": "text needs double quotes, and each key needs a value",
    r"Expecting property name|trailing comma": "quote keys; no comma after the last item",
    r"Expected '='": "write key = value",
}


class _RepeatedKeyError(Exception):
    """Carries the key."""


def read_json(path: str | PathLike[str]) -> Located:
    text, source = read_text(Path(path), MAX_JSON_BYTES), str(path)
    try:
        return _json_document(text, source)
    except json.JSONDecodeError:
        # Only now, since rewriting a large file is slow and a program's output never needs it.
        return _parse_json(_standardised(text, JSON_STRING), source, text)


def parse_json(text: str, source: str) -> Located:
    """Strict JSON from `source`, which is a file's name or a word for a stream."""
    return _parse_json(text, source, text)


def _parse_json(text: str, source: str, typed: str) -> Located:
    try:
        return _json_document(text, source)
    except json.JSONDecodeError as error:
        problem = f"not valid JSON: {error.msg.removesuffix(' at')}"
        if error.pos >= len(text.rstrip()):
            problem = "not valid JSON: it ends too soon, and may have been cut short"
        raise _syntax_error(source, typed, error.lineno, error.colno, problem) from None


def _json_document(text: str, source: str) -> Located:
    try:
        value = json.loads(
            text, object_pairs_hook=_table, parse_float=Numeral, parse_constant=Numeral
        )
    except json.JSONDecodeError:
        raise
    except _RepeatedKeyError as error:
        line = line_of_repeated_key(text)
        place = f"{source}, line {line}" if line else source
        raise InputError(
            f"{place}: the key {quoted(str(error))} is given twice; keep one"
        ) from None
    except (RecursionError, ValueError) as error:
        raise _limit_error(source, error) from None
    return _document(value, source, text)


def _table(pairs: list[tuple[str, object]]) -> dict[str, object]:
    table = dict(pairs)
    if len(table) < len(pairs):
        raise _RepeatedKeyError(Counter(key for key, _ in pairs).most_common(1)[0][0])
    return table


def read_toml(path: str | PathLike[str]) -> Located:
    typed, source = read_text(Path(path), MAX_TOML_BYTES), str(path)
    text = _standardised(typed, TOML_TEXT)
    # The parser takes quadratic time on a long dotted key.
    if re.search(rf"(?:\.[^.,=\n]*+){{{MAX_NESTING}}}", re.sub(TOML_TEXT, "", text)):
        raise _limit_error(source, RecursionError())
    try:
        value = tomllib.loads(text, parse_float=Numeral)
    except tomllib.TOMLDecodeError as error:
        problem, _, place = str(error).rpartition(" (at ")
        found = re.match(r"line (\d+), column (\d+)", place)
        line, column = map(int, found.groups()) if found else (typed.count("\n") + 1, 1)
        problem = f"not valid TOML: {quoted(problem, 80)[1:-1]}"
        raise _syntax_error(source, typed, line, column, problem) from None
    except (RecursionError, ValueError) as error:
        raise _limit_error(source, error) from None
    return _document(value, source, text)


def _standardised(text: str, untouched: str) -> str:
    """Quote bare fractions and percentages, and undo a word processor's quotes and spaces."""

    def standard(match: re.Match[str]) -> str:
        if match.lastgroup is None:
            return match[0]
        return " " if match.lastgroup == "spaces" else f'"{match[match.lastgroup]}"'

    return re.sub(f"{untouched}|{_AS_TYPED}", standard, text)


def _syntax_error(source: str, text: str, line: int, column: int, problem: str) -> InputError:
    if not text.strip():
        return InputError(f"{source}: is empty")
    lines = text.rstrip().split("\n", line)[:line]
    start = max(0, column - 40) if len(lines[-1]) > 60 else 0
    content = lines[-1][start : start + 200].strip()
    causes = (v for k, v in _LIKELY_CAUSES.items() if re.search(k, f"{problem} {content}"))
    if comma := _DECIMAL_COMMA.search(re.sub(TOML_TEXT, "", content)):
        problem += f"; if {quoted(comma[0])} has a decimal comma, {comma_advice(comma[0])}"
    elif cause := next(causes, None):
        problem += f"; {cause}"
    return InputError(f"{source}, line {len(lines)}: {quoted(content)}: {problem}")


def _limit_error(source: str, error: Exception) -> InputError:
    if isinstance(error, RecursionError):
        return InputError(f"{source}: is nested deeper than the limit of {MAX_NESTING} levels")
    return InputError(f"{source}: holds a number of more than {MAX_DIGITS} digits")


def _document(value: object, source: str, text: str) -> Located:
    level = [value]
    for _ in range(MAX_NESTING + 1):
        if any(isinstance(item, int) and too_long(item) for item in level):
            raise _limit_error(source, ValueError())
        holders = [item for item in level if isinstance(item, dict | list)]
        if not holders:
            return Located(value, source, source_text=text)
        level = [
            child
            for holder in holders
            for child in (holder.values() if isinstance(holder, dict) else holder)
        ]
    raise _limit_error(source, RecursionError())
