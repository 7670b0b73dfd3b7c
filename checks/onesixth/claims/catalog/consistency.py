"""The consistency clause of Definition 4.2, for Protocol 3 and its variants."""

from collections import deque
from collections.abc import Iterator
from fractions import Fraction
from functools import reduce
from itertools import chain
from random import Random
from typing import Annotated

from attrs import evolve, frozen

from onesixth.cases.reachable_runs import all_parties
from onesixth.cases.step_search import ASSUMPTIONS, all_steps, all_steps_scope, random_steps
from onesixth.cases.steps import MOST_N0, MOST_ROUNDS, Step, read_step, smaller_steps, step_document
from onesixth.evidence.case_test import CaseTest
from onesixth.evidence.claim import Claim, Finding, Judgement, Request, Verdict
from onesixth.evidence.records import letters, record
from onesixth.files.located import Located
from onesixth.files.parties import party_document, read_party
from onesixth.files.writing import Document
from onesixth_spec.noiseless import Party, Role
from onesixth_spec.operations import Guess, otimes
from onesixth_spec.protocol import output
from onesixth_spec.readings import Reading
from onesixth_spec.scaling import is_consistent_output
from onesixth_spec.symbols import EDGES, STAY

MOST_WEIGHT = 2


@frozen
class Instructed:
    """A party, and the instructions that it has passed to ⊗."""

    party: Annotated[Party, lambda node: read_party(node, MOST_N0)]
    instructions: Annotated[str, letters(EDGES, MOST_ROUNDS, "instructions")]


def instructed_document(case: Instructed) -> Document:
    return {"party": party_document(case.party), "instructions": case.instructions}


def guess_after(party: Party, instructions: str) -> Guess:
    first = Guess(STAY + "1") if party.role is Role.ALICE else Guess()
    return reduce(lambda guess, each: otimes(party, guess, each), instructions, first)


def all_instructed(most_n0: int) -> Iterator[Instructed]:
    """Each instruction, on each guess that a party can come to with a weight up to the limit."""
    for party in (p for n0 in range(2, most_n0 + 1, 2) for r in Role for p in all_parties(r, n0)):
        queue, seen = deque([""]), set()
        while queue:
            instructions = queue.popleft()
            yield Instructed(party, instructions)
            guess = guess_after(party, instructions)
            if guess.weight <= MOST_WEIGHT and (guess.transcript, guess.weight) not in seen:
                seen.add((guess.transcript, guess.weight))
                queue.extend(instructions + each for each in EDGES)


def stays_consistent(case: Instructed, _reading: Reading) -> Judgement:
    party, instructions = case.party, case.instructions
    guess = guess_after(party, instructions)
    fits = len(guess.transcript) <= party.n0 and party.is_consistent(guess.transcript)
    text = f"{party.role.title()} holds {guess.transcript!r} with weight {guess.weight}."
    figures = {"transcript": guess.transcript, "weight": guess.weight}
    return Judgement(not (fits and 0 <= guess.weight <= len(instructions)), figures, text)


def outputs_consistently(step: Step, _reading: Reading) -> Judgement:
    """The receiver's output, were the run to end at the next even round."""
    rounds = step.before.round + step.before.round % 2
    ending = output(step.reaction.state, rounds)
    text = (
        f"After {rounds} rounds {step.receiver.title()} outputs {ending.transcript!r} "
        f"with confidence {ending.confidence}."
    )
    figures = {"transcript": ending.transcript, "confidence": ending.confidence}
    fits = is_consistent_output(step.instance.party(step.receiver), ending)
    return Judgement(not fits, figures, text)


def check(request: Request) -> Finding:
    rounds, runs = (6, 100) if request.deep else (3, 8)
    n0, epsilon, constants = 4, Fraction(1, 200), request.constants
    sampled = random_steps(Random(request.seed), runs, n0, 24, epsilon, constants)
    steps = chain(all_steps(2, rounds, epsilon, constants), sampled)
    in_runs = RUNS.search(
        steps, request, all_steps_scope(2, rounds, epsilon), assumptions=ASSUMPTIONS
    )
    if not in_runs.verdict.holds:
        return in_runs
    scope = f"every party with n0 ≤ {n0}, guess with weight ≤ {MOST_WEIGHT}, and instruction"
    assumption = (
        f"a guess changes only through ⊗; whole rounds were also run, on {in_runs.scope}, and in "
        f"{runs} random runs at n0 = {n0}"
    )
    closed = INSTRUCTIONS.search(all_instructed(n0), request, scope, assumptions=(assumption,))
    return evolve(closed, cases=closed.cases + in_runs.cases, details=in_runs.details)


def judge(node: Located, reading: Reading) -> Judgement:
    return (RUNS.judge if node.peek("moves") else INSTRUCTIONS.judge)(node, reading)


INSTRUCTIONS = CaseTest("consistency", record(Instructed), instructed_document, stays_consistent)
RUNS = CaseTest(
    "consistency", read_step, step_document, outputs_consistently, ("confidence",), smaller_steps
)

CLAIMS = (
    Claim(
        id="consistency",
        title="A party's output agrees with its own input",
        hypothesis="a party has received any words at all",
        conclusion="its own bits in its guess are those it would send, and 0 ≤ confidence ≤ 1",
        check=check,
        expected=Verdict.EXHAUSTED,
        follows_variant=True,
        judge=judge,
    ),
)
