"""Lemma 6.13. No finite check reaches its O(·), so these are the counts that its proof uses."""

from fractions import Fraction

from attrs import evolve

from onesixth.cases.sensitivity import arcs_by_layer
from onesixth.cases.step_search import ASSUMPTIONS, all_steps, all_steps_scope
from onesixth.cases.steps import Step, read_step, smaller_steps, step_document
from onesixth.evidence.case_test import CaseTest, is_repaired
from onesixth.evidence.claim import Claim, Finding, Judgement, Request, Severity, Verdict
from onesixth_spec.constants import PAPER
from onesixth_spec.layered import LayeredCode
from onesixth_spec.readings import Reading
from onesixth_spec.symbols import DELTAS
from onesixth_spec.transcript_graph import transcript_graph

MOST_DEPTH = 16


def grows_evenly(step: Step, _reading: Reading) -> Judgement:
    state, sent, due = step.reaction.state, step.reaction.message, 2 * step.after.round
    labels = range(step.instance.setup.code.size)
    encodable = sent.delta in DELTAS and all(label in labels for label in sent.token)
    figures = {"updates": len(state.guess.updates), "history": len(state.history), "due": due}
    text = (
        f"Message {step.after.round} is {sent}. Its sender has {figures['updates']} updates and "
        f"{figures['history']} symbols of history, where {due} of each are due."
    )
    return Judgement(not encodable or set(figures.values()) != {due}, figures, text)


def check_growth(request: Request) -> Finding:
    rounds, epsilon = 6 if request.deep else 3, Fraction(1, 200)
    note = (
        "So K rounds cost K·M bits and walk 2K + 2 layers. The asymptotic bounds follow from that "
        "by the paper's argument, which is not checked."
    )
    return GROWTH.search(
        all_steps(2, rounds, epsilon, PAPER),
        request,
        all_steps_scope(2, rounds, epsilon),
        assumptions=ASSUMPTIONS,
        notes=(note,),
    )


def has_stated_edges(depth: int, reading: Reading) -> Judgement:
    unlabelled = LayeredCode(transcript_graph(None), 1, lambda *_edge: 0)
    edges = sum(map(len, arcs_by_layer(unlabelled, depth)))
    stated = 4 * (2 ** (depth + 1) - depth - 2) if is_repaired(reading) else 4 * (2**depth - 1)
    text = f"The transcript graph of depth {depth} has {edges} edges, and the count is {stated}."
    return Judgement(edges != stated, {"edges": edges, "stated": stated}, text)


def check_edges(request: Request) -> Finding:
    most = MOST_DEPTH if request.deep else 10
    scope = f"the transcript graph at every depth ≤ {most}"
    finding = EDGES.search(range(1, most + 1), request, scope)
    return evolve(finding, conclusion="G has 4·(2^(K+1) − K − 2) edges" if request.repaired else "")


GROWTH = CaseTest(
    "lemma-6.13-rounds", read_step, step_document, grows_evenly, smaller=smaller_steps
)
EDGES: CaseTest[int] = CaseTest(
    "lemma-6.13-edges",
    lambda node: node.fields(["depth"])["depth"].integer(1, MOST_DEPTH),
    lambda depth: {"depth": depth},
    has_stated_edges,
)

CLAIMS = (
    Claim(
        id="lemma-6.13",
        title="The communication and running time of Protocol 3",
        hypothesis="ε is fixed, and n0 grows",
        conclusion="Protocol 3 sends O(n0) bits, and takes time 2^(2^O(n0))",
        check=lambda _request: Finding(
            Verdict.VACUOUS,
            "the bounds are asymptotic, so no one size can contradict them",
            notes=("lemma-6.13-rounds and lemma-6.13-edges check the counts in its proof.",),
        ),
        expected=Verdict.VACUOUS,
        # A stored witness against the cost of a round may name this id.
        judge=GROWTH.judge,
        effort=0,
    ),
    Claim(
        id=GROWTH.claim_id,
        title="Each round costs one codeword and two layers",
        hypothesis="a party sends message k of Protocol 3",
        conclusion="the message is one that the ECC encodes, and U and P have 2k symbols each",
        check=check_growth,
        expected=Verdict.EXHAUSTED,
        judge=GROWTH.judge,
        effort=0.4,
    ),
    Claim(
        id=EDGES.claim_id,
        title="The count of edges in the proof of Lemma 6.13",
        hypothesis="G is the graph of Definition 6.1, of depth K",
        conclusion="G has 4·(2^K − 1) edges",
        check=check_edges,
        expected=Verdict.EXHAUSTED,
        expected_printed=Verdict.REFUTED,
        repair="count 4·(2^(K+1) − K − 2) edges, which leaves the lemma's bound as it is",
        severity=Severity.SLIP,
        judge=EDGES.judge,
        effort=0,
    ),
)
