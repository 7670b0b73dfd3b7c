"""Variants whose resilience is known by a short argument, and searches that several tests share."""

from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory

from onesixth import load_variant
from onesixth.margins.search import search_real_states

TEXTS = {
    # Jamming each answer takes 1/5 of its bits, and every second message is an answer: 1/10.
    "steep": "def update_probability(distance):\n    return 1 - 5 * distance\n",
    "mute": "def answer_probability(distance):\n    return 0\n",
    "counting": """
from attrs import evolve

from onesixth_spec.protocol import Case, step as usual

MEMORY = (False, 0)

def step(setup, party, state, received):
    def noted(each):
        memory = each.case is Case.UNREADABLE, state.memory[1] + 1
        return evolve(each, state=evolve(each.state, memory=memory))

    return [(chance, noted(each)) for chance, each in usual(setup, party, state, received)]
""",
    "by_the_clock": """
from onesixth_spec.protocol import Case, step as usual
from onesixth_spec.received import ReceivedNear

def step(setup, party, state, received):
    outcomes = usual(setup, party, state, received)
    if outcomes[0][1].case is Case.ADOPT and len(state.history) // 4 % 2:
        return usual(setup, party, state, ReceivedNear())
    return outcomes
""",
}


@cache
def _folder():
    return TemporaryDirectory()


def variant_file(name):
    path = Path(_folder().name, f"{name}.py")
    path.write_text(TEXTS[name], "utf-8")
    return path


@cache
def variant(name):
    return load_variant(variant_file(name))


@cache
def searched(name):
    return search_real_states(variant(name))
