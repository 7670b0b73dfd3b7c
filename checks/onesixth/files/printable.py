"""Text made safe to show: without control codes, and in ASCII where nothing else will do."""

import re
import unicodedata

_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff]")
_SPELLED = {
    "ε": "eps", "Λ": "Lambda", "λ": "lambda", "≥": ">=", "≤": "<=", "−": "-", "–": "-", "—": "-",
    "·": "*", "×": "x", "⊗": "(x)", "→": "->", "←": "<-", "∅": "{}", "≠": "!=", "±": "+-",
    "─": "-", "≈": "~", "∈": "in", "∉": "not in", "⌈": "ceil(", "⌉": ")", "⌊": "floor(", "⌋": ")",
    "²": "^2", "³": "^3", "⁴": "^4", "′": "'", "’": "'", "⁄": "/", "∞": "inf", "√": "sqrt",
}  # fmt: skip


def printable(text: str) -> str:
    return _CONTROL.sub(lambda found: repr(found[0])[1:-1], text)


def in_ascii(character: str) -> str:
    """What stands for a character on a terminal that cannot show it."""
    if character in _SPELLED:
        return _SPELLED[character]
    if greek := re.fullmatch(r"GREEK (\w+) LETTER (\w+)", unicodedata.name(character, "")):
        return greek[2].lower() if greek[1] == "SMALL" else greek[2].title()
    parts = unicodedata.normalize("NFKD", character)
    return "".join(_SPELLED.get(p, p) for p in parts if p.isascii() or p in _SPELLED) or "?"
