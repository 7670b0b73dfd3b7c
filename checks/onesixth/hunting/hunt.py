"""One hunt for a counterexample to Lemma 6.10, 6.11 or 6.12, within a given n0, ε and length."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import TypeAlias

from attrs import evolve

from onesixth.core.symbolic.evaluator import NoValueError
from onesixth.core.variants.applying import applied
from onesixth.evidence.claim import Finding, Verdict
from onesixth.hunting.bounded_search import BoundedSearch
from onesixth.hunting.codebooks import HADAMARD, impossible_ecc
from onesixth.hunting.realisation import UnrealisedError
from onesixth.hunting.refutation import refute, refute_by_beam, refuted_by
from onesixth.hunting.target import HuntTarget
from onesixth.hunting.unrolled.solving import SolverGaveUpError
from onesixth_spec.constants import PAPER
from onesixth_spec.protocol import Case, message_count

METHODS = ("auto", "z3", "beam", "guided")
_QUICK_Z3_ROUNDS, _MOST_Z3_ROUNDS, _MOST_Z3_N0 = 5, 20, 64
_ROUNDS_BEFORE_PROOF, _ROUNDS_BEFORE_DETOUR = 4, 8
_QUICKER_THAN_PROOF, _QUICKER_THAN_PROOF_OF_DRIFT = 10, 5
"""Up to so many rounds, unrolling them all takes less time than a proof."""

Search: TypeAlias = Callable[[HuntTarget], Finding]
Prover: TypeAlias = Callable[[HuntTarget], bool]


def search(target: HuntTarget, method: str = "auto", proves: Prover | None = None) -> Finding:
    """One search, in this process. Z3 stops unrolling if `proves` shows that no round can fail."""
    target = evolve(target, rounds=min(target.rounds, message_count(target.n0, target.epsilon)))
    scope, closest = target.scope(), target.closest_distances
    if reason := impossible_ecc(target.constants, target.epsilon):
        return Finding(Verdict.VACUOUS, scope, notes=(reason,))
    if closest.same_token > HADAMARD.same_token or closest.other_token > HADAMARD.other_token:
        reason = (
            "these radii make a party mishear even clean words, which the search does not model"
        )
        return Finding(Verdict.UNKNOWN, scope, notes=(reason,))
    methods: dict[str, Search] = {
        "auto": partial(_search_in_turn, proves=proves),
        "z3": partial(_search_with_z3, proves=proves),
        "beam": refute_by_beam,
        "guided": _search_guided,
    }
    with applied(target.constants):
        return _or_unknown(methods[method], target)


def _or_unknown(method: Search, target: HuntTarget) -> Finding:
    try:
        return method(target)
    except SolverGaveUpError as error:
        return Finding(Verdict.UNKNOWN, target.scope(), notes=(f"Z3 gave up: {error}",))
    except NoValueError as error:
        note = f"Z3 cannot follow the rules: {error}"
        return Finding(Verdict.UNKNOWN, target.scope(), notes=(note,))
    except UnrealisedError as error:
        # A plan fixes a word's distance to two codewords only. With the paper's radii no third is
        # in range, so there a plan that real bits cannot follow is a fault of the harness.
        if target.constants == PAPER:
            raise
        return Finding(Verdict.UNKNOWN, target.scope(), notes=(str(error),))


def _always_decodes(target: HuntTarget) -> bool:
    """Whether, by the paper's rules, every label decodes whatever the history. A party's own tokens
    leave no deficit every four layers, and any vertex is within 2·n0 edges of them."""
    return (2 * target.n0 + 4) * target.epsilon < 1 - target.epsilon


def _search_in_turn(target: HuntTarget, proves: Prover | None) -> Finding:
    """The method `auto`. Z3 is used wherever it can finish. Where it would be slow, the searches on
    the spec are tried first, since they find a witness quickly."""
    small = target.rounds <= _MOST_Z3_ROUNDS and target.n0 <= _MOST_Z3_N0
    # The beam looks only for a strained decoder, which is how the paper's own rules fail late.
    is_paper = target.constants == PAPER
    on_spec = [refute_by_beam, _search_guided] if is_paper else [_search_guided, refute_by_beam]
    with_z3 = partial(_search_with_z3, proves=proves)
    methods: Sequence[Search]
    if small and (target.rounds <= _QUICK_Z3_ROUNDS or _always_decodes(target)):
        methods = [partial(with_z3, detour=_search_guided), _search_guided]
    else:
        if target.n0 <= _MOST_Z3_N0:
            opening = _or_unknown(_search_with_z3, evolve(target, rounds=_QUICK_Z3_ROUNDS))
            if opening.verdict is Verdict.REFUTED:
                return opening
        methods = [on_spec[0], with_z3] if small else on_spec
    notes: tuple[str, ...] = ()
    for method in methods:
        finding = _or_unknown(method, target)
        if finding.verdict is not Verdict.UNKNOWN or finding.spec_fault:
            return finding
        notes += finding.notes
    return evolve(finding, notes=notes)


def _search_guided(target: HuntTarget) -> Finding:
    return refute(target, (), exact_size=True)


def _search_with_z3(
    target: HuntTarget, proves: Prover | None = None, detour: Search | None = None
) -> Finding:
    """Each round takes about three times as long to unroll as the one before. So after a few
    rounds it tries a proof, and after a few more the quicker search `detour`."""
    searcher, is_drift = BoundedSearch(target), target.claim == "lemma-6.12"
    is_long = target.rounds > (_QUICKER_THAN_PROOF_OF_DRIFT if is_drift else _QUICKER_THAN_PROOF)
    plan = searcher.run(_ROUNDS_BEFORE_PROOF)
    if not plan and is_long and proves and proves(target):
        searcher.reach_cases()
        note = f"a proof by induction covers the rounds after round {_ROUNDS_BEFORE_PROOF}"
        return _nothing_breaks(searcher, note)
    plan = plan or searcher.run(_ROUNDS_BEFORE_DETOUR)
    goes_on = not plan and target.rounds > _ROUNDS_BEFORE_DETOUR
    if goes_on and detour and (finding := detour(target)).witnesses:
        return finding
    if not (plan := plan or searcher.run(target.rounds)):
        return _nothing_breaks(searcher)
    fewest = "the fewest" if searcher.least_corruption else "perhaps not the fewest"
    note = f"no earlier round breaks it, and the witness flips {fewest} bits that reach this one"
    return refuted_by(target, plan, searcher.queries, note)


def _nothing_breaks(searcher: BoundedSearch, *notes: str) -> Finding:
    target = searcher.target
    scope = f"{target.scope()}: every protocol, coin and corruption, on an injective code"
    if missed := [case.value for case in Case if case not in searcher.reached]:
        note = (
            f"no violation, but no round in scope meets the hypothesis in Case {', '.join(missed)}"
        )
        # Only Lemma 6.12 speaks of every case. The others hold wherever their hypothesis is met.
        if target.claim == "lemma-6.12" or not searcher.reached:
            return Finding(Verdict.VACUOUS, scope, notes=(note,))
    reached = ", ".join(case.value for case in Case if case in searcher.reached)
    note = f"the hypothesis is met within this scope in Cases {reached}"
    return Finding(Verdict.EXHAUSTED, scope, searcher.queries, notes=(note, *notes))
