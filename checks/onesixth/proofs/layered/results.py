"""The finished theorems, each tied to the spec.

A theorem that trusts some formulas to mean what the spec does is handed out only while the spec
answers every question of `comparisons` as those formulas do. That is a test, which can only veto.
"""

from collections.abc import Callable, Iterable, Iterator
from functools import cache
from random import Random

from attrs import frozen

from onesixth.core.axioms import layered as sentences
from onesixth.core.kernel import Theorem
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


@frozen
class SpecLink:
    """A trusted sentence about some formulas, and the questions that compare them with the spec."""

    subject: str
    sentence: str
    questions: Callable[[Random, int], Iterator[Question]]

    def disagreement(self, questions: Iterable[Question]) -> Question | None:
        return next((each for each in questions if each.by_spec() != each.by_formula), None)

    def require_agreement(self) -> None:
        if found := self.disagreement(_fixed_questions(self)):
            problem = f"the formulas for {self.subject} are not the spec's on {quoted(found.about)}"
            raise UnprovedError(ProofFailure(problem))


@cache
def _fixed_questions(link: SpecLink) -> tuple[Question, ...]:
    return tuple(link.questions(Random(0), 1))


DISTANCE = SpecLink("suffix distance", sentences.DISTANCE, comparisons.suffix_distances)
PATHS = SpecLink("paths and encodings", sentences.PATHS, comparisons.walks)
LISTS = SpecLink("the lists L_i and CDec", sentences.LISTS, comparisons.lists)
TREES = SpecLink("prefix trees and sensitivity", sentences.TREES, comparisons.trees)
SET_S = SpecLink("the set S", sentences.SET_S, comparisons.runs)
LINKS = (DISTANCE, PATHS, LISTS, TREES, SET_S)

RESULTS = {
    "lemma-5.4": tree_existence.prefix_trees_exist,
    "lemma-5.5": tree_agreement.prefix_trees_agree,
    "definition-5.6-injective": injective_codes.injective_codes_are_sensitive,
    "definition-5.10": decoding.suffix_decoder_serves,
    "theorem-5.11": decoding.few_misdecodings,
    "lemma-5.12": list_size.few_long_lists,
    "lemma-5.12-depth": continuation.continuation_serves,
    "lemma-5.13": deficits.many_near_prefixes,
    "lemma-6.9": bad_rounds.few_bad_rounds,
    "lemma-6.9-sharp": bad_rounds.fewer_bad_rounds,
    "lemma-6.9-injective": injective_codes.few_injective_bad_rounds,
}


def theorem_of(claim_id: str) -> Theorem:
    """The proof of the claim's statement in `core.statements.layered`.

    Raises `UnprovedError` if a step fails, or if the spec departs from the formulas.
    """
    theorem = RESULTS[claim_id].theorem
    for link in LINKS:
        if link.sentence in theorem.trusts:
            link.require_agreement()
    return theorem.as_claim(claim_id)
