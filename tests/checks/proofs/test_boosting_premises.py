"""Real runs of Protocol 2 meet all that `theorem-4.3-scaling` assumes and trusts, together."""

from fractions import Fraction
from functools import cache, partial
from itertools import product
from random import Random

import pytest

from onesixth.cases.boosting_scripts import seeded_party
from onesixth.cases.tree_pairs import random_bits
from onesixth.core.model.boosting import events
from onesixth.core.model.boosting.runs import boosted_runs
from onesixth.core.model.boosting.sums import RUNS
from onesixth.core.statements import boosting as statements
from onesixth.core.theorems import PremiseKind, subterms
from onesixth.proofs.boosting.scaling import protocol_scales
from onesixth_spec.boosting import protocol
from onesixth_spec.boosting.intersection import Search, follow, intersect, tree_of
from onesixth_spec.boosting.parameters import paper_parameters
from onesixth_spec.noiseless import Role, true_transcript
from onesixth_spec.readings import REPAIRED
from onesixth_spec.scaling import Output, scaling_outcome
from support.formula_models import FormulaModel

N0, RHO, EPSILON = 4, Fraction(1, 6), Fraction(1, 5)
SIZES = paper_parameters(N0, EPSILON, REPAIRED)
BETA, SEARCH = SIZES.iterations, SIZES.search.length
PARTIES = {role: seeded_party(role, N0, 1) for role in Role}
COINS = random_bits(Random(0), SIZES.search.coins)
RISK, CORRUPTION = EPSILON / 4, Fraction(1, 100)
"""The inner scheme fails with this probability until it first succeeds, and never after that."""


def path_of(length, number):
    """`None` for two numbers that are not those of a transcript."""
    is_path = length >= 0 and 0 <= number < 2**length
    return format(2**length + number, "b")[1:] if is_path else None


@cache
def progress(role, tree, bits):
    return follow(intersect(SIZES.search, role, tree, COINS), bits)


@cache
def noiseless(*trees):
    sides = zip(PARTIES.values(), map(protocol.Memory, trees), strict=True)
    return true_transcript(*(protocol.Iteration(SIZES, *each, COINS).inner_party for each in sides))


class RealRun:
    """In the first `failures` iterations Alice hears a wrong chunk, and Bob half a search."""

    def __init__(self, failures):
        self.failures, self.memories, self.words, self.heard = failures, [], [], []
        self.memories.append(
            protocol.iterate(self.inner, SIZES, lambda _: COINS, *PARTIES.values())
        )
        self.outputs = {
            role: protocol.output(party, self.memories[-1][role].weights, BETA, REPAIRED)
            for role, party in PARTIES.items()
        }

    def inner(self, *parties):
        memories = {party.role: party.next_bit.__self__.memory for party in parties}
        hers = his = word = noiseless(*(each.tree for each in memories.values()))
        if len(self.words) < self.failures:
            hers, his = word[:SEARCH] + f"1{len(self.words):03b}", word[: SEARCH // 2]
        outputs = Output(hers, Fraction(9, 10)), Output(his, Fraction(4, 5))
        self.memories.append(memories)
        self.words.append(word)
        self.heard.append(dict(zip(Role, outputs, strict=True)))
        return outputs

    @property
    def mass(self):
        return RISK**self.failures * (1 if self.failures == BETA else 1 - RISK)


def party_meanings(role, runs):
    party = PARTIES[role]

    def memory(run, iteration):
        return runs[run].memories[iteration][role]

    def search(run, iteration, word, count):
        return progress(role, memory(run, iteration).tree, word.ljust(count, "0")[:count])

    def grown(run, iteration, passes):
        """The path, and whether the loop has stopped."""
        word = runs[run].heard[iteration][role].transcript
        path = search(run, iteration, word, len(word)).path or ""
        start = min(SEARCH + len(path) % 2, len(word))
        for bit in word[start:].ljust(passes, "0")[:passes]:
            if party.speaks_after(len(path)) and bit != party.says(path):
                return path, True
            path += bit
        return path, False

    def first_leaf(_run, _iteration, passes):
        return protocol.first_leaf(party, REPAIRED).ljust(passes, "0")[:passes]

    meanings = {
        "says": lambda *node: bool(party.next_bit(path_of(*node) or "")),
        "holds": lambda r, i, *node: path_of(*node) in memory(r, i).tree,
        "has": lambda r, i, *node: path_of(*node) in memory(r, i).weights,
        "weight": lambda r, i, *node: memory(r, i).weights.get(path_of(*node), 0),
        "total": lambda r, i: sum(memory(r, i).weights.values()),
        "heard": lambda r, i: runs[r].heard[i][role].transcript,
        "confidence": lambda r, i: runs[r].heard[i][role].confidence,
        "finishes": lambda *heard: search(*heard).path is not None,
        "searches_with": lambda *heard: search(*heard).unsent[:1] == "1",
        "grown_stopped": lambda *place: grown(*place)[1],
        "first_leaf_stopped": lambda *_: False,
        **node_meanings("finds", lambda *heard: search(*heard).path or ""),
        **node_meanings("grown", lambda *place: grown(*place)[0]),
        **node_meanings("first_leaf", first_leaf),
    }
    heaviest = f"heaviest_{list(Role).index(role)}"
    return {
        **{f"{role}_{name}": meaning for name, meaning in meanings.items()},
        **node_meanings(heaviest, lambda run: runs[run].outputs[role].transcript),
    }


def node_meanings(name, path):
    return {
        f"{name}_length": lambda *arguments: len(path(*arguments)),
        f"{name}_number": lambda *arguments: int("0" + path(*arguments), 2),
    }


def meanings_in(runs):
    ceilings = {"repaired": (16, 1, 5, 5), "printed": (16, 2, 5)}
    return {
        "n0": N0,
        "chunk": SIZES.chunk,
        "beta": BETA,
        "search_length": SEARCH,
        "rho": RHO,
        "epsilon": EPSILON,
        "mu": RISK,
        "eta": 0,
        "runs": len(runs),
        "log_fourth_low": 16,
        "log_fourth_high": 16,
        **{f"{r}_ceiling_{k}": c for r, each in ceilings.items() for k, c in enumerate(each)},
        "mass": lambda run: runs[run].mass,
        "corruption": lambda _run, _iteration: CORRUPTION,
        "noiseless": lambda run, iteration: runs[run].words[iteration],
        "size_of": len,
        "bit_at": lambda word, place: word[place : place + 1] == "1",
        # A sequence of the reference coins is the set of the steps that show heads.
        "bias": lambda _coins, _step: EPSILON / 2,
        "heads": lambda coins, step: coins | {step},
        "tails": lambda coins, step: coins - {step},
        "heads_so_far": lambda coins, step: sum(each < step for each in coins),
        **party_meanings(Role.ALICE, runs),
        **party_meanings(Role.BOB, runs),
    }


@pytest.fixture(scope="module")
def runs():
    return [RealRun(failures) for failures in range(BETA + 1)]


@pytest.fixture(scope="module")
def premises():
    """With the definitions that give the hypothesis on the search its meaning."""
    conditions = events.SEARCH_IS_PLAYED, events.SHARED_ARE_TRUE, events.SHARED_OF_LENGTH_ARE_TRUE
    choices = (premise for each in conditions for premise in each.choice.equation.premises)
    return *protocol_scales(boosted_runs()).premises, *choices


@pytest.fixture(scope="module")
def model(runs, premises):
    candidates = {"number": range(2**N0), "length": range(N0 + 1), "place": range(SEARCH)}
    return FormulaModel(meanings_in(runs), premises, candidates)


def points(runs):
    """Each run, iteration, number of failures and node, with the other constants drawn."""
    random = Random(0)
    places = [0, 1, 2, SEARCH // 2, *range(SEARCH - 2, SEARCH + N0 + 2), SIZES.inner_length]
    nodes = [(length, number) for length in range(N0 + 1) for number in range(-1, 2**length + 1)]
    for run, iteration, (length, number) in product(range(len(runs)), range(BETA), nodes):
        yield {
            "boosted_run": run,
            "iteration": iteration,
            "length": length,
            "number": number,
            "failures": number,
            "count": random.choice([*range(N0 + 1), SEARCH - 1, SEARCH]),
            "place": random.choice(places),
            "word": random.choice(runs[run].words),
            "run": frozenset(random.sample(range(BETA), random.randint(0, BETA))),
            "step": random.randint(-1, BETA),
        }


def unmet(model, runs, premises):
    """The sentences of the axioms and hypotheses that are false at some point."""
    everywhere = list(points(runs))

    def is_met(premise):
        names = [str(each) for each in subterms(premise.formula) if any(map(each.eq, premise.over))]
        values = {tuple(point[name] for name in names) for point in everywhere}
        return all(model.value(premise.formula, zip(names, each, strict=True)) for each in values)

    # No other premise speaks of exp, and the real function meets its three axioms.
    return {
        each.sentence
        for each in premises
        if each.kind is not PremiseKind.DEFINITION and not each.sentence.startswith("exp(")
        if not is_met(each)
    }


@pytest.mark.slow
def test_real_runs_meet_every_premise(model, runs, premises):
    assert unmet(model, runs, premises) == set()


@pytest.mark.slow
def test_the_same_runs_do_not_meet_a_smaller_mu(model, runs, premises, monkeypatch):
    monkeypatch.setitem(model.meanings, "mu", RISK / 2)
    hypotheses = [each for each in premises if each.kind is PremiseKind.HYPOTHESIS]
    (inner_scheme,) = statements.risks_of(boosted_runs()).inner_scheme.premises
    assert unmet(model, runs, hypotheses) == {inner_scheme.sentence}


@pytest.mark.slow
def test_what_is_bounded_is_the_mass_of_the_runs_that_break_the_specs_clause(model, runs):
    truth, risks = true_transcript(*PARTIES.values()), statements.risks_of(boosted_runs())
    outcome = partial(scaling_outcome, RHO, 4 * EPSILON, CORRUPTION, truth)
    broken = sum(run.mass for run in runs if not outcome(run.outputs.values()).good)
    assert 0 < broken == model.value(risks.clause_is_broken.before(RUNS), {})
    assert model.value(risks.many_fail.before(RUNS), {}) == RISK**2


@pytest.mark.slow
def test_each_search_meets_the_conditions_of_theorem_4_1_and_succeeds(model, runs):
    for run, iteration in product(range(len(runs)), range(BETA)):
        point = {"boosted_run": run, "iteration": iteration}
        facts = events.SEARCH_IS_PLAYED.holds, events.SHARED_ARE_TRUE.holds, events.SEARCH_SUCCEEDS
        assert all(model.value(each, point) for each in facts)


def test_a_search_has_bits_to_send_until_it_ends_and_then_keeps_its_path():
    random, search = Random(0), Search(6, 4, 2)
    for role in [*Role] * 25:
        tree = tree_of(*(random_bits(random, random.randint(0, 6)) for _ in range(4)))
        coins, bits = random_bits(random, search.coins), random_bits(random, search.length + 9)
        counts = range(search.length - 9, len(bits) + 1)
        steps = [follow(intersect(search, role, tree, coins), bits[:k]) for k in counts]
        paths = [step.path for step in steps]
        assert all(step.unsent for step in steps[:9])
        assert paths[9] in tree
        assert paths == [None] * 9 + [paths[9]] * 10


@pytest.mark.parametrize("epsilon", [Fraction(249, 1000), Fraction(1, 5), Fraction(1, 100)])
def test_the_bound_on_the_specs_own_search_is_small_enough(epsilon):
    for n0 in (2, 4, 1000, 10**30):
        assert paper_parameters(n0, epsilon, REPAIRED).search.failure_bound <= epsilon / 4
