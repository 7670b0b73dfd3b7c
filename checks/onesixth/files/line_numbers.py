"""The line on which a value stands. The standard parsers do not say, so the text is scanned."""

import json
import re
from collections.abc import Iterator
from typing import TypeAlias

Steps: TypeAlias = tuple[str | int, ...]
"""The keys and list positions that lead to a value."""

# Closing quotes are optional, so that an unclosed string is scanned once and not from each quote.
JSON_STRING = r'"(?:[^"\\\n]++|\\.)*+"?'
TOML_TEXT = (
    rf'"""(?:[^"\\]++|\\[\s\S]|"(?!""))*+"{{0,5}}'
    rf"|'''(?:[^']++|'(?!''))*+'{{0,5}}|{JSON_STRING}|'[^'\n]*+'?|#[^\n]*+"
)

_LONGEST_SCAN = 2**21
_KEY_PART = rf"{JSON_STRING}|'[^'\n]*+'|[\w-]++"
_KEY = rf"(?:[ \t]*+(?:{_KEY_PART})[ \t]*+\.?)++"
_TOML_TOKEN = re.compile(
    rf"^[ \t]*+(?P<open>\[\[?)(?P<header>{_KEY})\]\]?[ \t]*+(?=#|$)|^(?P<key>{_KEY})=|{TOML_TEXT}",
    re.MULTILINE,
)


def line_of(text: str, path: Steps) -> int | None:
    """The line of the value at `path`, or else of the nearest table or list that holds it."""
    if len(text) > _LONGEST_SCAN:
        return None
    places = _json_places(text) if text.lstrip().startswith("{") else _toml_places(text)
    found = [(len(at), -offset) for at, offset in places if at == path[: len(at)]]
    return line_at(text, -max(found)[1]) if found else None


def line_of_repeated_key(json_text: str) -> int | None:
    seen: set[Steps] = set()
    for at, offset in _json_places(json_text[:_LONGEST_SCAN]):
        if at in seen:
            return line_at(json_text, offset)
        seen.add(at)
    return None


def line_at(text: str, offset: int) -> int:
    return 1 + text.count("\n", 0, offset)


def _json_places(text: str) -> Iterator[tuple[Steps, int]]:
    """Each key, and each list item that is a table or a list, with its offset."""
    path: list[str | int] = []
    for token in re.finditer(rf"({JSON_STRING})(\s*+:)?|[][{{}},]", text):
        in_list = bool(path) and isinstance(path[-1], int)
        if token[2]:
            path[-1] = json.loads(token[1])
            yield tuple(path), token.start()
        elif token[0] in ("{", "["):
            if in_list:
                yield tuple(path), token.start()
            path.append(0 if token[0] == "[" else "")
        elif token[0] in ("}", "]"):
            path.pop()
        elif token[0] == "," and in_list:
            path[-1] = int(path[-1]) + 1


def _toml_places(text: str) -> Iterator[tuple[Steps, int]]:
    """Each header, and each key that starts a line, with its offset."""
    table: Steps = ()
    last_index: dict[Steps, int] = {}
    for token in _TOML_TOKEN.finditer(text):
        if token["key"]:
            yield (*table, *_key_parts(token["key"])), token.start()
        elif token["header"]:
            *parents, name = _key_parts(token["header"])
            table = ()
            for parent in parents:
                table += (parent,)
                table += (last_index[table],) if table in last_index else ()
            table += (name,)
            if token["open"] == "[[":
                yield table, token.start()
                last_index[table] = last_index.get(table, -1) + 1
                table += (last_index[table],)
            yield table, token.start()


def _key_parts(key: str) -> list[str]:
    return [part.strip("\"'") for part in re.findall(_KEY_PART, key)]
