"""The verdict table as Markdown and as LaTeX. Users' text is never read as markup."""

import re
import unicodedata
from collections.abc import Iterable

from onesixth.files.printable import in_ascii, printable
from onesixth.reporting.check_file import Checked

_COLUMNS = ("Claim", "Reading", "Verdict", "Cases", "Scope")

_LATEX_TEXT = {
    **{character: "\\" + character for character in "#$%&_{}"},
    # The braces keep ligatures such as -- apart, and keep \\ from taking [ or * as its own.
    **{character: "{" + character + "}" for character in "[]*-"},
    "\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}",
    "<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}", "`": r"\textasciigrave{}",
    '"': r"\texttt{\char34}", "–": "--", "—": "---", "…": r"\dots{}", "ß": r"\ss{}",
}  # fmt: skip
_LATEX_MATH = {
    "ε": r"\varepsilon", "λ": r"\lambda", "Λ": r"\Lambda", "≥": r"\ge", "≤": r"\le", "≠": r"\ne",
    "−": "-", "±": r"\pm", "·": r"\cdot", "×": r"\times", "⊗": r"\otimes", "→": r"\to",
    "∈": r"\in", "∉": r"\notin", "∅": r"\emptyset", "≈": r"\approx", "∞": r"\infty",
    "⌈": r"\lceil", "⌉": r"\rceil", "⌊": r"\lfloor", "⌋": r"\rfloor", "ℓ": r"\ell",
    "∘": r"\circ", "⊕": r"\oplus", "⊆": r"\subseteq", "∩": r"\cap", "∪": r"\cup", "√": r"\surd",
    **{letter: "\\" + in_ascii(letter) for letter in "αβγδζηθικμνξπρστυφχψωΓΔΘΞΠΣΦΨΩ"},
    **{raised: f"^{digit}" for digit, raised in enumerate("⁰¹²³⁴⁵⁶⁷⁸⁹")},
    **{lowered: f"_{digit}" for digit, lowered in enumerate("₀₁₂₃₄₅₆₇₈₉")},
}  # fmt: skip
_LATEX_ACCENTS = {"\u0300": "`", "\u0301": "'", "\u0302": "^", "\u0303": "~", "\u0308": '"'}


def _cells(checked: Checked) -> list[tuple[str, ...]]:
    return [
        (
            row.id,
            row.reading,
            row.verdict if row.as_expected else f"{row.verdict} (expected: {row.expected})",
            f"{row.cases:,}",
            row.scope,
        )
        for row in checked.rows
    ]


def _one_line(text: str) -> str:
    return printable(" ".join(text.split()))


def markdown_text(text: str) -> str:
    # A colon, a dot after www and an at sign would start links.
    return re.sub(r"[\\`*_\[\]<>|~&$#@]|:(?=\S)|(?<=www)\.", r"\\\g<0>", _one_line(text))


def markdown_table(checks: Iterable[Checked]) -> str:
    lines = []
    for checked in checks:
        lines += [f"Verdicts with {markdown_text(checked.setting)}.", ""]
        lines += [f"| {' | '.join(_COLUMNS)} |", "|---|---|---|--:|---|"]
        lines += [f"| {' | '.join(map(markdown_text, cells))} |" for cells in _cells(checked)]
        lines.append("")
    return "\n".join(lines)


def latex_text(text: str) -> str:
    """In ASCII, for any engine. A character that plain LaTeX lacks shows as its code point."""
    return "".join(map(_latex_character, unicodedata.normalize("NFC", _one_line(text))))


def _latex_character(character: str) -> str:
    if character in _LATEX_MATH:
        return f"${_LATEX_MATH[character]}$"
    if character in _LATEX_TEXT or character.isascii():
        return _LATEX_TEXT.get(character, character)
    letter, *marks = list(unicodedata.normalize("NFD", character))
    if letter.isascii() and letter.isalpha() and (accent := _LATEX_ACCENTS.get("".join(marks))):
        return f"\\{accent}{{{letter}}}"
    return f"{{[}}U+{ord(character):04X}{{]}}"


def latex_table(checks: Iterable[Checked]) -> str:
    lines = [r"% Needs \usepackage{array,longtable}."]
    text = r">{\raggedright\arraybackslash}p{%s\linewidth}"
    for checked in checks:
        lines += [
            r"{\footnotesize",
            rf"\begin{{longtable}}{{@{{}}{text % '.2'}l{text % '.12'}r{text % '.33'}@{{}}}}",
            rf"\caption{{Verdicts with {latex_text(checked.setting)}.}}\\",
            *(rf"\hline {' & '.join(_COLUMNS)}\\ \hline\end{end}" for end in ("firsthead", "head")),
            r"\hline\endfoot",
            *(" & ".join(map(latex_text, cells)) + r"\\" for cells in _cells(checked)),
            r"\end{longtable}}",
        ]
    return "\n".join(lines) + "\n"
