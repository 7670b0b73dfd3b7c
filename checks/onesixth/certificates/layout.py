"""Breaking a long formula into lines. Only spaces change, which the checker ignores."""

from itertools import pairwise
from textwrap import wrap

_WIDTH = 96
_BREAKS = ["where", "then else", "⟹", "or and", "= ≠ < ≤ > ≥", "+ −", "· /"]
"""Lines start after commas, or else at the first kind of these, inside the fewest parentheses."""


def laid_out(text: str, indent: str = "") -> list[str]:
    if len(indent + text) <= _WIDTH:
        return [indent + text]
    head, colon, rest = text.rpartition(": ")
    if colon:
        return [*_wrapped(head + ":", indent), *laid_out(rest, indent + "  ")]
    words, depth, breaks = text.split(" "), 0, dict[tuple[int, int], list[int]]()
    for at, word in enumerate(words):
        if at and words[at - 1].endswith(","):
            breaks.setdefault((depth, -1), []).append(at)
        for rank, signs in enumerate(_BREAKS):
            if at and word in signs.split():
                breaks.setdefault((depth, rank), []).append(at)
        depth += sum(map(word.count, "([")) - sum(map(word.count, ")]"))
    if not breaks or len(indent) > _WIDTH // 2:
        return _wrapped(text, indent)
    ends = pairwise([0, *breaks[min(breaks)], len(words)])
    pieces = [laid_out(" ".join(words[start:end]), indent + "  ") for start, end in ends]
    return [indent + pieces[0][0].lstrip(), *pieces[0][1:], *(n for p in pieces[1:] for n in p)]


def _wrapped(text: str, indent: str) -> list[str]:
    lines = wrap(text, _WIDTH - len(indent), break_long_words=False, break_on_hyphens=False)
    return [indent + line for line in lines]
