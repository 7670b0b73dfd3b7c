"""Python variants that wrap the paper's `step`, as the text of their files."""

IMPORTS = """
from fractions import Fraction
from typing import NamedTuple

from attrs import evolve

from onesixth_spec.distribution import certainly, toss
from onesixth_spec.noiseless import Role
from onesixth_spec.protocol import Case, step as papers_step
from onesixth_spec.received import ReceivedNear

def _keeping(reaction, memory):
    return evolve(reaction, state=evolve(reaction.state, memory=memory))
"""


def wrapping(body, before=""):
    """A variant whose `step` has the paper's `outcomes`, with `heads` and `tails` among them."""
    return f"""{IMPORTS}{before}
def step(setup, party, state, received):
    outcomes = papers_step(setup, party, state, received)
    heads, tails = outcomes[0][1], outcomes[-1][1]
    {body}
    return outcomes
"""


SULKY = wrapping(
    """if state.memory.sulks and heads.case is Case.UPDATE:
        return toss(Fraction(1, 4), _keeping(heads, MEMORY), _keeping(tails, state.memory))
    if heads.heard is None and state.asked:
        return certainly(_keeping(heads, Mood(True)))""",
    "class Mood(NamedTuple):\n    sulks: bool\nMEMORY = Mood(False)\n",
)
"""After a word that it could not read, a party is slow to act on an answer."""
