"""JSON and TOML files, read as data within stated limits. Reading never runs code."""

import json
import re
import tomllib
from os import PathLike
from pathlib import Path

from onesixth.errors import InputError, quoted
from onesixth.files.node import Node, Numeral
from onesixth.files.numbers import MAX_DIGITS
from onesixth.files.text import read_text

MAX_JSON_BYTES = 64 * 2**20
MAX_TOML_BYTES = 256 * 2**10
MAX_NESTING = 32

_STRING = r'"(?:[^"\\\n]|\\.)*"'
_TOML_TEXT = rf"""\"\"\"[\s\S]*?\"\"\"|'''[\s\S]*?'''|{_STRING}|'[^'\n]*'|#[^\n]*"""
_AS_TYPED = (
    r"(?P<spaces>[\u00a0\u202f]+)"
    r"|[“„”](?P<curled>[^\n\"“”]*)[“”]"
    r"|[‘’](?P<single>[^\n\"‘’]*)’"
    r"|(?<![\w.+-])(?P<bare>[+-]?(?:[0-9.]+(?:\s*/\s*[0-9.]+|\s*%)|\.[0-9]+))(?![\w.])"
)
_DECIMAL_COMMA = re.compile(r"[=:]\s*[+-]?([0-9]+),([0-9]+)")


def read_json(path: str | PathLike[str]) -> Node:
    text = read_text(Path(path), MAX_JSON_BYTES)
    return parse_json(_standardised(text, _STRING), str(path))


def parse_json(text: str, source: str) -> Node:
    """Strict JSON from `source`, which is a file's name or a word for a stream."""

    def table(pairs: list[tuple[str, object]]) -> dict[str, object]:
        result: dict[str, object] = {}
        for key, value in pairs:
            if key in result:
                raise InputError(f"{source}: the key {quoted(key)} is given twice; keep one")
            result[key] = value
        return result

    try:
        value = json.loads(
            text, object_pairs_hook=table, parse_float=Numeral, parse_constant=Numeral
        )
    except json.JSONDecodeError as error:
        raise _syntax_error(source, text, error.lineno, f"not valid JSON: {error.msg}") from None
    except InputError:
        raise
    except (RecursionError, ValueError) as error:
        raise _limit_error(source, error) from None
    return _document(value, source, text)


def read_toml(path: str | PathLike[str]) -> Node:
    text, source = _standardised(read_text(Path(path), MAX_TOML_BYTES), _TOML_TEXT), str(path)
    # The parser takes quadratic time on a long dotted key.
    if re.search(rf"(?:\.[^.,=\n]*){{{MAX_NESTING}}}", re.sub(_TOML_TEXT, "", text)):
        raise _limit_error(source, RecursionError())
    try:
        value = tomllib.loads(text, parse_float=Numeral)
    except tomllib.TOMLDecodeError as error:
        problem, _, place = str(error).partition(" (at ")
        found = re.match(r"line (\d+)", place)
        line = int(found[1]) if found else text.rstrip().count("\n") + 1
        raise _syntax_error(source, text, line, f"not valid TOML: {problem}") from None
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


def _syntax_error(source: str, text: str, line: int, problem: str) -> InputError:
    if not text.strip():
        return InputError(f"{source}: is empty")
    content = text.split("\n")[line - 1].strip()
    if comma := _DECIMAL_COMMA.search(content):
        problem = f"decimal comma; write {quoted(f'{comma[1]}.{comma[2]}')}"
    elif "overwrite" in problem or "twice" in problem:
        problem = "this key is given twice; keep one"
    elif "Invalid value" in problem:
        problem += "; text needs quotes"
    return InputError(f"{source}, line {line}: {quoted(content)}: {problem}")


def _limit_error(source: str, error: Exception) -> InputError:
    if isinstance(error, RecursionError):
        return InputError(f"{source}: is nested deeper than the limit of {MAX_NESTING} levels")
    return InputError(f"{source}: holds a number of more than {MAX_DIGITS} digits")


def _document(value: object, source: str, text: str) -> Node:
    level = [value]
    for _ in range(MAX_NESTING + 1):
        if any(isinstance(item, int) and item.bit_length() > 3.33 * MAX_DIGITS for item in level):
            raise _limit_error(source, ValueError())
        level = [
            child
            for item in level
            if isinstance(item, dict | list)
            for child in (item.values() if isinstance(item, dict) else item)
        ]
        if not level:
            return Node(value, source, source_text=text)
    raise _limit_error(source, RecursionError())
