"""Python variants that several tests share, as the text of their files."""

BOLD = """
def update_probability(distance):
    return 1 - 9 * distance * distance
"""

DEAF = """
from onesixth_spec.protocol import step as papers_step
from onesixth_spec.received import ReceivedNear

def step(setup, party, state, received):
    return papers_step(setup, party, state, ReceivedNear())
"""

EAGER = """
from onesixth_spec.operations import Guess, otimes as papers_otimes

def otimes(party, guess, instruction):
    new = papers_otimes(party, guess, instruction)
    return Guess(new.updates, new.weight + (new.weight > guess.weight))
"""

UNCHANGED = """
from onesixth_spec.protocol import step as papers_step

def step(setup, party, state, received):
    return papers_step(setup, party, state, received)
"""


def written(folder, text, name="variant.py"):
    path = folder / name
    path.write_text(text, encoding="utf-8")
    return path
