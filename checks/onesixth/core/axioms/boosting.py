"""What the proofs of Section 4 trust about the spec's Protocol 2."""

import z3

from onesixth.core.grounds import Ground
from onesixth.core.model.boosting.runs import boosted_runs
from onesixth.core.model.boosting.transcripts import COUNT, NODE, PLACE, WORD
from onesixth.core.model.boosting.vocabulary import BOOSTED_RUN, ITERATION, NAMES, finished, found
from onesixth.core.theorems import Formula, MisusedRuleError, Theorem, axiom, derived
from onesixth_spec.noiseless import Role

STAND_INS = (
    "The formulas for Protocol 2's strings, sets and dictionaries, for `tree_of`, and for true and "
    "consistent transcripts mean what the spec's do. What is not read (tree intersection and "
    "`log_fourth`) raises no exception, Alice's search opens with a 1, and a search that has not "
    "ended has a bit to send."
)
OWN_TREE = "Whatever a party hears, its tree intersection ends only at a node of its own tree."
SEARCH_STAYS_ENDED = "Once a party's tree intersection has ended, more bits do not change its path."


def as_read(equation: Formula) -> Theorem:
    """One of the equations that `boosted_runs` read, for every run, iteration, node and place.

    They are true only of source that raises no exception, so each carries the proof of that,
    and the contracts of the sizes.
    """
    runs = boosted_runs()
    if not any(equation is each for each in runs.equations):
        raise MisusedRuleError("this is not an equation that was read from Protocol 2")
    over = BOOSTED_RUN, ITERATION, COUNT, PLACE, *NODE.parts
    trusted = (axiom(sentence, equation, over) for sentence in (Ground.EVALUATOR.value, STAND_INS))
    return derived(equation, (*trusted, runs.never_raises, *runs.sizes.contracts))


def ends_in_own_tree(role: Role) -> Theorem:
    """If the party's search ends in `ITERATION`, its tree holds the path that it found."""
    is_held = NAMES[role].holds(ITERATION, *found(role).parts)
    formula = z3.Implies(z3.And(ITERATION >= 0, finished(role)), is_held)
    return axiom(OWN_TREE, formula, [BOOSTED_RUN, ITERATION])


def search_stays_ended(role: Role) -> Theorem:
    """A search that ends within `COUNT` bits of `WORD` has the same path after `PLACE` bits."""
    names, fewer, more = NAMES[role], (ITERATION, WORD, COUNT), (ITERATION, WORD, PLACE)
    has_ended = z3.And(ITERATION >= 0, COUNT >= 0, COUNT <= PLACE, names.finishes(*fewer))
    is_kept = z3.And(names.finishes(*more), names.finds(*more) == names.finds(*fewer))
    formula = z3.Implies(has_ended, is_kept)
    return axiom(SEARCH_STAYS_ENDED, formula, [BOOSTED_RUN, ITERATION, WORD, COUNT, PLACE])
