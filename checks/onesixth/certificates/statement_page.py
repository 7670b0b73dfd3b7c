"""STATEMENT.md. Each formula in it is the checker's own text, which the checker compares."""

import re
from collections.abc import Iterator
from textwrap import wrap
from typing import Any

from attrs import frozen

from onesixth.certificates import meanings
from onesixth.certificates.layout import laid_out
from onesixth.certificates.verify import DEFINITIONS, LOCAL_AXIOMS, Line, Replay, walk
from onesixth.core.variants.python import PythonVariant
from onesixth.files.variant import describe_constants
from onesixth_spec.constants import Constants

FIRST_LINE = "<!-- The statement of a onesixth certificate. -->"

_MOST_LINES_IN_PLACE = 50
"""Of one axiom's formulas. Those that are read from loops would bury the rest of the page."""

_NOTATION = """\
A formula holds for every value of each symbol that no definition or axiom pins down. `div` and \
`mod` are on integers, `a[i]` is an entry of a sequence, and `x.j` is one of the variables that \
`x` stands for. A step's number is its place in `manifest.json`."""

_TRUSTED = """\
`python verify.py .` replays each rule with its side conditions, has cvc5 refute each query, and \
confirms that the formulas on this page are those of `manifest.json`. Use a copy of `verify.py` \
that you have read. These stay trusted:

1. **The axioms** above, and cvc5. With `--check-proofs`, cvc5 checks its own proofs too.
2. **That the formulas say what the words say,** and that they are the spec's. Nothing here runs \
the spec. To tie them to its source, make the certificate yourself, with the version below.
3. **That the hypotheses and axioms can all hold.** onesixth had Z3 meet the hypothesis of each \
query. The checker does not repeat that."""

_TRUSTED_OF_ROUNDS = """\
4. **Each symbolic round.** It is the spec's source, evaluated on unknown values. The checker \
confirms that a step about runs was proved of the terms that are paired with its figures, from \
the listed facts and an invariant whose base and steps it has checked. It cannot confirm that \
those terms and facts are right, nor that the lemmas that come with them (the contracts of loops, \
that no code fails, that paths only grow) are the ones that are needed. It does check each such \
lemma's proof."""

_LOCAL = """\
These speak of the unknowns of one symbolic round, and are too large to read. They are trusted in \
this sense: for each real round, some values of the unknowns meet them all."""


@frozen(kw_only=True)
class ClaimInWords:
    title: str
    hypothesis: str
    conclusion: str
    scope: str
    assumptions: tuple[str, ...]
    trusts: tuple[str, ...]
    """What is trusted in reading the formula as the claim."""
    constants: Constants


def statement_page(words: ClaimInWords, replay: Replay, declarations: dict[str, Any]) -> str:
    """`declarations` has Z3's symbol for each name."""
    page = _StatementPage(words, replay, declarations)
    return "\n\n".join([FIRST_LINE, *page.paragraphs()]) + "\n"


def _fenced(language: str, lines: list[str]) -> str:
    return "\n".join([f"```{language}", *lines, "```"])


def _by_sentence(steps: list[Line]) -> dict[str, list[Line]]:
    groups: dict[str, list[Line]] = {}
    for step in steps:
        groups.setdefault(step.fields["sentence"], []).append(step)
    return groups


def _numbers(steps: list[Line]) -> str:
    return f"step{'s' * (len(steps) > 1)} {', '.join(str(step.number) for step in steps)}"


class _StatementPage:
    def __init__(self, words: ClaimInWords, replay: Replay, declarations: dict[str, Any]) -> None:
        self._words, self._replay, self._blocks = words, replay, replay.blocks()
        self._definitions = [each for each in replay.steps if each.rule in DEFINITIONS]
        self._local = [each for each in replay.listed if each.rule in LOCAL_AXIOMS]
        self._put_off: list[str] = []
        defined = {each.fields["symbol"] for each in self._definitions}
        shown = re.findall(r"(\w+): [A-Z]", str(self._blocks["symbols"]).removeprefix("symbols:"))
        self._open = [name for name in shown if name not in defined]
        self._code = {name: meanings.functions_of(name, declarations[name]) for name in self._open}

    def paragraphs(self) -> Iterator[str]:
        yield from self._statement()
        yield from self._premises("Hypotheses", "hypothesis")
        yield from self._symbols()
        yield from self._defined()
        yield from self._premises("Axioms", "axiom")
        yield from self._local_axioms()
        yield "## What stays trusted"
        yield "\n".join([_TRUSTED, _TRUSTED_OF_ROUNDS] if self._local else [_TRUSTED])
        if self._words.trusts:
            yield f"To read the formula as the claim, trust also: {' '.join(self._words.trusts)}"
        yield from self._python()
        if self._put_off:
            yield from ("## Appendix: the longer axioms", *self._put_off)
        yield from self._origin()

    def _formula(self, key: int | str) -> str:
        return _fenced("formula", laid_out(self._blocks[key]))

    def _statement(self) -> Iterator[str]:
        words, manifest = self._words, self._replay.manifest
        reading = f" ({manifest['reading']} reading)" if manifest["reading"] else ""
        yield f"# {manifest['claim']}{reading}: {words.title}"
        parts = [("If", words.hypothesis), ("Then", words.conclusion), ("Scope", words.scope)]
        parts += [("Assuming", each) for each in words.assumptions]
        parts += [("With", describe_constants(words.constants))]
        yield "\n".join(f"- **{label}:** {text}" for label, text in parts if text)
        yield self._formula("statement")
        yield _NOTATION

    def _premises(self, title: str, rule: str) -> Iterator[str]:
        groups = _by_sentence([each for each in self._replay.listed if each.rule == rule])
        yield f"## {title}"
        if not groups and not (rule == "axiom" and self._local):
            yield "There are none." if rule == "axiom" else "There are none outside the formula."
        for sentence, steps in groups.items():
            yield f"**{sentence}**"
            shown = [self._formula(each.number) for each in steps if each.number in self._blocks]
            if rule == "axiom" and sum(each.count("\n") for each in shown) > _MOST_LINES_IN_PLACE:
                self._put_off += [f"**{sentence}**", *shown]
                yield f"Its {len(shown)} formulas are in the appendix."
            else:
                yield from shown
            equations = {step.formula for step in steps if step.number not in self._blocks}
            if names := [d.fields["symbol"] for d in self._definitions if d.formula in equations]:
                yield f"This adds no formula to the definitions of `{'`, `'.join(names)}`."

    def _symbols(self) -> Iterator[str]:
        rows = []
        for name in self._open:
            code = ", ".join(f"`{each.__name__}`" for each in self._code[name])
            if (words := meanings.in_words(name)) or code:
                rows.append(f"| `{name}` | {words}{f' See {code} below.' * bool(code)} |")
        if rows:
            yield "## Symbols"
            if any(self._code.values()):
                yield "A figure, such as `run_in_s(run, k)`, takes a run and a number k."
            yield "\n".join(["| Symbol | Meaning |", "|---|---|", *rows])

    def _defined(self) -> Iterator[str]:
        shown = [each for each in reversed(self._definitions) if each.number in self._blocks]
        stated = self._replay.symbols(self._replay.steps[-1].formula)
        if shown:
            yield "## Definitions"
        for step in sorted(shown, key=lambda each: each.fields["symbol"] not in stated):
            name = step.fields["symbol"]
            yield f"**`{name}`** {meanings.in_words(name)}".strip()
            yield self._formula(step.number)

    def _local_axioms(self) -> Iterator[str]:
        if self._local:
            yield "### Axioms about one symbolic round"
            yield _LOCAL
        for sentence, steps in _by_sentence(self._local).items():
            size = len(walk(*(each.formula for each in steps)))
            yield f"- {sentence} ({size:,} subterms; {_numbers(steps)})"

    def _python(self) -> Iterator[str]:
        texts = meanings.sources([each for code in self._code.values() for each in code])
        if texts:
            yield "## Appendix: the figures in Python"
            yield "What these call is in the package `onesixth_spec`, or in the user's own file."
            yield _fenced("python", ["\n\n\n".join(texts)])
        if isinstance(variant := self._words.constants, PythonVariant):
            yield "## Appendix: the variant"
            yield from (_fenced("python", [text.strip()]) for text in variant.code.sources.values())

    def _origin(self) -> Iterator[str]:
        yield "## Appendix: sorts and origin"
        yield _fenced("formula", [self._blocks["symbols"].replace("; ", ";\n  ")])
        origin = self._replay.manifest["provenance"]
        yield "\n".join(
            wrap(
                f"Made by onesixth {origin['onesixth']} with Python {origin['python']} and Z3 "
                f"{origin['z3']}, from the spec with the digest {origin['spec']}. This page "
                "belongs to the manifest with this digest:"
            )
        )
        yield self._formula("digest")
