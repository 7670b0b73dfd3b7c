"""The finished theorems, each tied to the spec.

Most of the spec is tied by contracts, which are part of each statement. A theorem that trusts some
formulas to mean what the rest does is handed out only while the spec answers every question of
`comparisons` as those formulas do. That is a test, which can only veto.
"""

from collections.abc import Callable, Iterable, Iterator
from functools import cache
from random import Random

from attrs import frozen

from onesixth.core.axioms import layered as sentences
from onesixth.core.kernel import Theorem, prove
from onesixth.core.solver import ProofFailure, UnprovedError
from onesixth.core.statement import Statement
from onesixth.core.statements.layered import READ_FOR, STATEMENTS
from onesixth.core.statements.layered_contracts import APART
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
from onesixth.proofs.layered.contracts import encodings, set_s, tables


@frozen
class SpecLink:
    """A trusted sentence about some formulas, and the questions that compare them with the spec."""

    subject: str
    sentence: str
    questions: Callable[[Random, int], Iterator[Question]]

    def disagreement(self, questions: Iterable[Question]) -> Question | None:
        return next((each for each in questions if each.by_spec() != each.by_formula), None)

    def require_agreement(self) -> None:
        if found := drawn_disagreement(self):
            problem = f"the formulas for {self.subject} are not the spec's on {quoted(found.about)}"
            raise UnprovedError(ProofFailure(problem))


@cache
def drawn_disagreement(link: SpecLink) -> Question | None:
    """The seed is fixed, so that whether a claim is proved does not depend on the user's."""
    return link.disagreement(link.questions(Random(0), 1))


LISTS = SpecLink("the lists L_i and CDec by paths", sentences.LISTS, comparisons.lists)
TREES = SpecLink("prefix trees and sensitivity", sentences.TREES, comparisons.trees)
LINKS = (LISTS, TREES)

CONTRACT_PROOFS = {
    each.function: each
    for each in (
        *(encodings.hamming_distance, encodings.suffix_distance),
        *(encodings.end, encodings.encode_from, encodings.encode),
        *(tables.list_by_table, tables.decode_by_table),
        *(set_s.is_bad_round, set_s.bad_rounds),
    )
}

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


@cache
def _joined(statement: Statement, claim: Theorem, *contracts: Theorem) -> Theorem:
    by = [claim, *(each.at(*APART) for each in contracts)]
    name = f"{statement.claim_id}-of-the-spec"
    return prove(name, statement.conclusion, given=statement.given, by=by)


def theorem_of(claim_id: str) -> Theorem:
    """The proof of the claim's statement in `core.statements.layered`.

    Raises `UnprovedError` if a step fails, or if the spec departs from the formulas.
    """
    contracts = [CONTRACT_PROOFS[each].theorem for each in READ_FOR[claim_id]]
    theorem = _joined(STATEMENTS[claim_id], RESULTS[claim_id].theorem, *contracts)
    for link in LINKS:
        if link.sentence in theorem.trusts:
            link.require_agreement()
    return theorem.as_claim(claim_id)
