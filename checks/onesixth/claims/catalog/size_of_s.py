"""Lemma 6.9: few rounds are in the set S."""

from collections.abc import Iterator
from fractions import Fraction
from math import floor
from random import Random

from attrs import evolve

from onesixth.cases.reachable_runs import transcripts_up_to
from onesixth.cases.sensitivity import collision_bound
from onesixth.cases.step_search import ASSUMPTIONS, random_run, random_script
from onesixth.cases.steps import RunScript, Step, read_step, step_document
from onesixth.claims.layered_claims import GROUP, prove_or_refute
from onesixth.evidence.case_test import CaseTest
from onesixth.evidence.claim import Claim, Finding, Judgement, Request, Verdict
from onesixth_spec.bad_rounds import bad_rounds
from onesixth_spec.constants import PAPER
from onesixth_spec.labellings import edge_number
from onesixth_spec.noiseless import true_transcript
from onesixth_spec.readings import Reading
from onesixth_spec.symbols import STAY

EPSILON = Fraction(1, 25)
"""Under 1/20, from where the bound is K or more."""


def with_collisions(random: Random, script: RunScript, rounds: int) -> RunScript:
    """As many collisions as sensitivity surely allows, at the vertex where runs linger."""
    n0, truth = script.alice.n0, true_transcript(script.alice, script.bob)
    others = [transcript for transcript in transcripts_up_to(n0) if transcript != truth]
    second_labels = range(n0 + 1, 2 * rounds, 2)
    merges = tuple(
        (layer, edge_number(random.choice(others), STAY), edge_number(truth, STAY))
        for layer in sorted(random.sample(second_labels, floor(2 * rounds * script.epsilon)))
    )
    return evolve(script, merges=merges)


def finished_runs(random: Random, lengths: list[int]) -> Iterator[Step]:
    for n0 in lengths:
        rounds, script = int(n0 / EPSILON), random_script(random, n0, EPSILON, PAPER)
        *_, last = random_run(random, with_collisions(random, script, rounds), rounds)
        yield last


def is_small(last: Step, _reading: Reading) -> Judgement | None:
    setup, rounds = last.instance.setup, last.before.round
    if collision_bound(setup.code, 2 * rounds) > (1 + setup.epsilon) * 2 * rounds:
        return None
    bad, allowed = sorted(bad_rounds(setup, last.after)), 20 * setup.epsilon * rounds
    text = f"{len(bad)} of the {rounds} rounds are in S, and the lemma allows {allowed}."
    figures = {"bad_rounds": bad, "allowed": allowed, "constant": 20 * len(bad) / allowed}
    return Judgement(len(bad) > allowed, figures, text)


def search(request: Request) -> Finding:
    lengths = [2] * 60 + [4] * 8 if request.deep else [2] * 10 + [4]
    constants: list[Fraction] = []

    def recorded(last: Step, reading: Reading) -> Judgement | None:
        judgement = is_small(last, reading)
        if judgement:
            constants.append(Fraction(str(judgement.figures["constant"])))
        return judgement

    finding = evolve(SIZE, evaluate=recorded).search(
        finished_runs(Random(request.seed), lengths),
        request,
        f"random runs of K = n0/ε rounds at n0 = 2 and 4, ε = {EPSILON}, on codes with collisions",
        verdict=Verdict.SAMPLED,
        assumptions=ASSUMPTIONS[1:],
    )
    notes = (
        f"S was not empty in {sum(map(bool, constants))} of {len(constants)} runs, and had at most "
        f"{max(constants, default=0)}·εK rounds.",
        "Each code is sensitive because its labels collide in at most an ε share of its layers.",
    )
    return evolve(finding, notes=finding.notes + notes)


SIZE = CaseTest("lemma-6.9", read_step, step_document, is_small, ("bad_rounds",))

_EVERY_RUN = "every layered graph, code, two paths and two histories, and every ε in (0, 1)"
_SENSITIVE = "the code is ε-sensitive on n layers, and a run has R ≤ n/2 rounds"

CLAIMS = (
    Claim(
        id=SIZE.claim_id,
        title="The layered code misleads in few rounds",
        hypothesis=_SENSITIVE,
        conclusion="S has at most 10εn rounds; and at most 20εK if R = K and n is 2K or 2K + 2",
        check=lambda request: prove_or_refute(SIZE.claim_id, request, search, _EVERY_RUN),
        expected=Verdict.PROVED,
        judge=SIZE.judge,
        effort=0.3,
        shares=GROUP,
    ),
    Claim(
        id="lemma-6.9-sharp",
        title="The layered code misleads in fewer rounds than the paper counts",
        hypothesis=_SENSITIVE,
        conclusion="S has at most 3εn + 5εR rounds, which is 11ε(K + 1) for K + 1 rounds on "
        "2K + 2 layers",
        check=lambda request: prove_or_refute("lemma-6.9-sharp", request, scope=_EVERY_RUN),
        expected=Verdict.PROVED,
        effort=0.2,
        shares=GROUP,
    ),
    Claim(
        id="lemma-6.9-injective",
        title="An injective code misleads in very few rounds",
        hypothesis="edges with one label lead to one vertex in each layer of a run of R rounds",
        conclusion="for one path and one history at most εR matching tokens fail to decode, and "
        "S has at most 4εR rounds",
        check=lambda request: prove_or_refute("lemma-6.9-injective", request, scope=_EVERY_RUN),
        expected=Verdict.PROVED,
        effort=0.2,
        shares=GROUP,
    ),
)
