"""The finished theorems, each tied to the spec.

A theorem is handed out only while the spec answers every question of `comparisons` as the formulas
do. That is a test and no proof, so each theorem lists it among the things that it trusts.
"""

from collections.abc import Callable, Iterable, Iterator
from functools import cache
from random import Random

import z3
from attrs import frozen

from onesixth.core.kernel import Theorem, prove
from onesixth.core.solver import ProofFailure, UnprovedError
from onesixth.errors import quoted
from onesixth.proofs.layered import (
    bad_rounds,
    comparisons,
    continuation,
    decoding,
    deficits,
    injective_codes,
    list_size,
    tree_agreement,
    tree_existence,
)
from onesixth.proofs.layered.comparisons import Question
from onesixth.proofs.layered.notation import Lemma
from onesixth.proofs.trusting import axiom


@frozen
class SpecLink:
    """Some of the vocabulary, and the questions that compare it with the spec."""

    subject: str
    questions: Callable[[Random, int], Iterator[Question]]

    def disagreement(self, questions: Iterable[Question]) -> Question | None:
        return next((each for each in questions if each.by_spec() != each.by_formula), None)

    def trusted(self) -> Theorem:
        if found := self.disagreement(_fixed_questions(self)):
            problem = f"the formulas for {self.subject} are not the spec's on {quoted(found.about)}"
            raise UnprovedError(ProofFailure(problem))
        return _sentence(self)


@cache
def _fixed_questions(link: SpecLink) -> tuple[Question, ...]:
    return tuple(link.questions(Random(0), 1))


@cache
def _sentence(link: SpecLink) -> Theorem:
    return axiom(
        f"The formulas for {link.subject} mean what the spec's functions do. Each check compares "
        "the two on fixed concrete cases.",
        z3.BoolVal(True),
    )


DISTANCE = SpecLink("suffix distance", comparisons.suffix_distances)
LISTS = SpecLink("the lists L_i and CDec", comparisons.lists)
TREES = SpecLink("prefix trees and sensitivity", comparisons.trees)
SET_S = SpecLink("the set S", comparisons.runs)


@frozen
class LinkedLemma:
    lemma: Lemma
    links: tuple[SpecLink, ...]


RESULTS = {
    "lemma-5.4": LinkedLemma(tree_existence.prefix_trees_exist, (DISTANCE, TREES)),
    "lemma-5.5": LinkedLemma(tree_agreement.prefix_trees_agree, (DISTANCE, TREES)),
    "definition-5.6-injective": LinkedLemma(
        injective_codes.injective_codes_are_sensitive, (DISTANCE, TREES)
    ),
    "definition-5.10": LinkedLemma(decoding.suffix_decoder_serves, (DISTANCE, LISTS, TREES)),
    "theorem-5.11": LinkedLemma(decoding.few_misdecodings, (DISTANCE, LISTS, TREES)),
    "lemma-5.12": LinkedLemma(list_size.few_long_lists, (DISTANCE, LISTS, TREES)),
    "lemma-5.12-depth": LinkedLemma(continuation.continuation_serves, (DISTANCE, LISTS)),
    "lemma-5.13": LinkedLemma(deficits.many_near_prefixes, (DISTANCE,)),
    "lemma-6.9": LinkedLemma(bad_rounds.few_bad_rounds, (DISTANCE, LISTS, TREES, SET_S)),
    "lemma-6.9-sharp": LinkedLemma(bad_rounds.fewer_bad_rounds, (DISTANCE, LISTS, TREES, SET_S)),
    "lemma-6.9-injective": LinkedLemma(
        injective_codes.few_injective_bad_rounds, (DISTANCE, LISTS, SET_S)
    ),
}


def theorem_of(claim_id: str) -> Theorem:
    """The claim's theorem, as an implication over the constants of `vocabulary`.

    Raises `UnprovedError` if a step fails, or if the spec departs from the formulas.
    """
    result = RESULTS[claim_id]
    trusted, theorem = [link.trusted() for link in result.links], result.lemma.theorem
    return prove("tied-to-the-spec", theorem.formula, by=[theorem, *trusted]).as_claim(claim_id)
