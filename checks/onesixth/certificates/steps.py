"""A theorem's derivation as the steps of a manifest, in the form that `verify` replays."""

import re
from collections.abc import Iterator
from typing import Any

from onesixth.certificates.terms import Transcriber
from onesixth.certificates.verify import DEFINITIONS, LOCAL_AXIOMS, Expr, written
from onesixth.core.grounds import Ground
from onesixth.core.kernel import Derivation, Formula, Theorem
from onesixth.core.model.coins import RUN, STEP
from onesixth.core.model.figures import RunFigure
from onesixth.core.model.notions import NOTIONS, Quantified
from onesixth.core.model.runs import INJECTIVE
from onesixth.core.model.setting import EPSILON, HALF, any_size
from onesixth.core.model.transition import Transition
from onesixth.core.statement import Statement
from onesixth.core.symbolic.failures import any_failure
from onesixth.core.symbolic.terms import all_of, negate
from onesixth.files.writing import Document

_UNCHECKED = {
    Ground.CONTRACT: (
        "These facts are instances of what other steps prove of the spec's loops and of the "
        "invariant."
    ),
    Ground.DEFINITION: "These facts define new functions by recursion on the bits of a string.",
}
"""The core has an argument for these, which a checker without the evaluator cannot follow."""


def file_name(text: str) -> str:
    return re.sub(r"[^A-Za-z0-9_.-]+", "-", text)[:120]


def derivation_of(theorem: Theorem) -> list[Theorem]:
    """Each theorem behind this one once, after those that it uses, and then this one."""
    done: dict[Derivation, Theorem] = {}
    waiting = [(theorem, False)]
    while waiting:
        each, is_opened = waiting.pop()
        if is_opened:
            done.setdefault(each.derivation, each)
        elif each.derivation not in done:
            waiting += [(each, True), *((used, False) for used in reversed(_needs(each)))]
    return list(done.values())


def _needs(theorem: Theorem) -> list[Theorem]:
    """An induction's hypothesis is a step of the certificate even if nothing used it."""
    hypothesis = theorem.derivation.parameters.get("hypothesis")
    return [*theorem.derivation.used, *([hypothesis] if hypothesis else [])]


class StepWriter:
    """Until `document`, the steps hold terms in place of their texts."""

    def __init__(self, statement: Statement, theorem: Theorem) -> None:
        # The checker's rules about runs know these by name.
        self.terms = Transcriber(EPSILON, HALF, RUN, STEP, statement.formula)
        self._statement, self._steps = statement, list[Document]()
        self._numbers: dict[Derivation, int] = {}
        self._axioms: dict[tuple[object, ...], int] = {}
        theorems = [*statement.hypotheses, *derivation_of(theorem)]
        self._definitions = {
            self.terms.name_of(each.derivation.parameters["symbol"]): each
            for each in theorems
            if each.derivation.rule in DEFINITIONS
        }
        # Definitions come first, so that the checker sees that each symbol is new.
        axioms = (each.formula for each in theorems if each.derivation.rule == "axiom")
        stated = (each.formula for each in statement.hypotheses)
        for formula in (statement.formula, *stated, *axioms):
            self._define_symbols_of(formula)
        for name in list(self._definitions):
            self._define(name)
        for each in theorems:
            if each.derivation.rule != "evaluation":  # The rule that uses it knows its invariant.
                self._number(each)
        if self._number(theorem) != len(self._steps) - 1:
            self._add("same", theorem.formula, [self._number(theorem)])

    def document(self) -> Document:
        """The fields of the manifest that hold the proof."""
        language, steps = self.terms.language, self._steps
        proof = {"statement": self.terms(self._statement.formula), "steps": steps}
        roots = list(_terms_in(proof))
        shared, texts = written(roots)
        proof = _with_texts(proof, dict(zip(roots, texts, strict=True)))
        return {
            "statement": proof["statement"],
            "hypotheses": [self._number(each) for each in self._statement.hypotheses],
            "axioms": [each["id"] for each in steps if each["rule"] in ("axiom", *LOCAL_AXIOMS)],
            "steps": proof["steps"],
            "sorts": self.terms.sorts,
            "functions": language.functions,
            "terms": shared,
        }

    def _define_symbols_of(self, formula: Formula, but: str = "") -> None:
        for name in sorted(self.terms.language.symbols(self.terms(formula)) - {but}):
            self._define(name)

    def _define(self, name: str) -> None:
        """A reader needs the meaning of a notion even if the proof does not unfold it."""
        if notion := NOTIONS.get(self.terms.declarations[name].get_id()):
            self._definitions.setdefault(name, derivation_of(notion.definition.equation)[0])
            if isinstance(notion, Quantified):
                choice = self.terms.name_of(notion.choice.symbol)
                self._definitions.setdefault(choice, notion.choice.equation)
        definition = self._definitions.get(name)
        if definition and definition.derivation not in self._numbers:
            self._define_symbols_of(definition.formula, but=name)
            self._number(definition)

    def _add(self, rule: str, formula: Formula, uses: list[int], **fields: Any) -> int:
        term = formula if isinstance(formula, Expr) else self.terms(formula)
        step = {"id": len(self._steps), "rule": rule, "uses": uses, "formula": term, **fields}
        self._steps.append(step)
        return len(self._steps) - 1

    def _number(self, theorem: Theorem) -> int:
        if theorem.derivation not in self._numbers:
            self._numbers[theorem.derivation] = self._written(theorem)
        return self._numbers[theorem.derivation]

    def _written(self, theorem: Theorem) -> int:
        rule, given = theorem.derivation.rule, theorem.derivation.parameters
        if rule == "facts":
            return self._axiom(rule, theorem.premises[0].sentence, theorem.formula)
        first = self._round_first(rule, dict(given))
        others = [self._number(each) for each in _needs(theorem)]
        uses = [*first, *(each for each in others if each not in first)]
        fields: Document = {}
        if rule in ("axiom", "hypothesis", *DEFINITIONS):
            (premise,) = theorem.premises
            fields["over"] = list(dict.fromkeys(self.terms(each).head for each in premise.over))
            if rule == "axiom":
                return self._axiom(rule, premise.sentence, theorem.formula, *fields["over"])
            if rule in DEFINITIONS:
                fields["symbol"] = self.terms.name_of(given["symbol"])
            else:
                fields["sentence"] = premise.sentence
        elif rule == "solve":
            fields["query"] = f"{len(self._steps):04}-{file_name(given['name'])}.smt2"
        elif rule == "instance":
            pairs = given["values"]
            fields["values"] = {self.terms(old).head: self.terms(new) for old, new in pairs}
        for ground, facts in given.get("facts", {}).items():
            if not ground.is_trusted:
                uses.append(self._axiom("facts", _UNCHECKED.get(ground, ground.value), facts))
        return self._add(rule, theorem.formula, uses, **fields)

    def _axiom(self, rule: str, sentence: str, formula: Formula, *over: str) -> int:
        """The core makes an axiom anew for each use, and a reader should see it once."""
        if (key := (rule, sentence, self.terms(formula), over)) not in self._axioms:
            self._axioms[key] = self._add(rule, formula, [], over=list(over), sentence=sentence)
        return self._axioms[key]

    def _round_first(self, rule: str, given: dict[str, Any]) -> list[int]:
        """A rule about runs uses first each evaluation with the proof about it."""
        if rule == "invariant":
            cases = [(self._evaluation(link, given["parts"]), p) for link, p in given["cases"]]
            return [each for link, proof in cases for each in (link, self._number(proof))]
        if rule == "at-opening":
            return [self._evaluation(given["link"], {}), self._number(given["proof"])]
        if rule == "in-every-round":
            on_round = given["proof"].derivation.parameters
            invariant, proof = on_round["invariant"], on_round["proof"]
            link = self._evaluation(given["link"], invariant.derivation.parameters["parts"])
            return [link, self._number(proof), self._number(invariant)]
        return []

    def _evaluation(self, link: Theorem, figures: dict[str, RunFigure]) -> int:
        terms, (premise,) = self.terms, link.premises
        source: Any = premise.source
        is_round, step = isinstance(source, Transition), source.step
        earlier = [source.previous] if is_round and source.previous else []
        rounds, sizes = [source, *earlier] if is_round else [], any_size(source.setting.constants)
        pairs = link.derivation.parameters["pairs"]
        equations = [terms.language.apply("=", terms(old), terms(new)) for old, new in pairs]
        parts = [
            {
                "figure": terms(figure(RUN, STEP)),
                "before": terms(all_of(*(each.invariant[name] for each in rounds))),
                "after": terms(step.kept[name]),
            }
            for name, figure in figures.items()
        ]
        self._numbers[link.derivation] = self._add(
            "evaluation",
            terms.connected("and", equations),
            [self._number(INJECTIVE)] if is_round and source.injective else [],
            sentence=premise.sentence,
            sender=str(source.sender) if is_round else "",
            scope=terms(all_of(sizes, STEP >= 1) if earlier else sizes),
            bounds=terms(source.in_range if is_round else sizes),
            safe=terms(all_of(negate(any_failure(step.failures)), *step.required.values())),
            parts=parts,
        )
        return self._numbers[link.derivation]


def _terms_in(value: Any) -> Iterator[Expr]:
    if isinstance(value, Expr):
        yield value
    elif isinstance(value, dict | list):
        for item in value.values() if isinstance(value, dict) else value:
            yield from _terms_in(item)


def _with_texts(value: Any, texts: dict[Expr, str]) -> Any:
    if isinstance(value, dict):
        return {key: _with_texts(item, texts) for key, item in value.items()}
    if isinstance(value, list):
        return [_with_texts(item, texts) for item in value]
    return texts[value] if isinstance(value, Expr) else value
