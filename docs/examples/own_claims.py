"""Three claims of one's own. Run: onesixth check my --claims docs/examples/own_claims.py"""

from onesixth import CodeCase, Step, code_claim, step_claim


def forged(step: Step) -> bool:
    """The receiver reads a message other than the one sent."""
    return step.reaction.heard not in (None, step.before.message)


@step_claim("my-forgery-costs", given=forged, rounds=3)
def forgery_costs(step: Step) -> bool:
    """A forgery flips over 1/6 − ε of the message."""
    return 6 * (step.corruption + step.instance.setup.epsilon) > 1


@step_claim("my-weight-never-falls", n0=4, rounds=30, samples=50)
def weight_never_falls(step: Step) -> bool:
    """A party's weight never falls. (False: a rewind lowers it.)"""
    return step.new_guess.weight >= step.old_guess.weight


@code_claim("my-lists-end-on-matches", depth=5, samples=300)
def lists_end_on_matches(case: CodeCase) -> bool:
    """A listed vertex is entered by an edge that carries the word's last symbol."""
    code, last = case.code, case.word[-1]
    entered = {
        code.graph.end(p) for p in code.graph.paths(case.depth) if code.encode(p)[-1] == last
    }
    return case.lists[-1] <= entered
