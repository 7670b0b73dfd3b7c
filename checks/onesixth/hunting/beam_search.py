"""A search of long runs on the spec itself, with the real decoder.

Z3 cannot unroll the hundreds of rounds after which a decoder's history starts to matter at a small
ε. This search tries every kind of word in each round, and keeps the few runs in which each party
comes nearest to being unable to decode the other. It proves nothing when it finds nothing.
"""

from collections.abc import Hashable, Iterator
from fractions import Fraction

from attrs import evolve

from onesixth.cases.cached_decoding import CachedDecoder
from onesixth.cases.moves import CLEAN
from onesixth.cases.reachable_runs import situation
from onesixth.cases.steps import tabled_script
from onesixth.hunting.runs import SearchBudget, SearchRun, TrialRound
from onesixth.hunting.target import HuntTarget
from onesixth_spec.labellings import edge_number
from onesixth_spec.matches import carried_deficit
from onesixth_spec.symbols import STAY
from onesixth_spec.transcript_graph import tree_distance

WIDTH = 3


def beam_trials(target: HuntTarget, budget: SearchBudget) -> Iterator[TrialRound]:
    """The clean word and a jam at the end of each run that is kept, round by round."""
    # Under an injective code all noiseless protocols behave alike, up to the names of bits.
    script = tabled_script(target.n0, target.epsilon, target.constants, {"": 1})
    beam = [SearchRun.opening(script, budget)]
    for _ in range(target.rounds):
        following: dict[Hashable, SearchRun] = {}
        for run in beam:
            plain = [CLEAN, run.menu.cheapest_jam()]
            yield from (TrialRound(run, word) for word in plain)
            if target.claim == "lemma-6.11.1" and (merged := _with_shared_label(run)):
                yield from (TrialRound(merged, word) for word in plain)
            for word in (*plain, *map(run.menu.towards, run.menu.answers())):
                for child in run.after(word):
                    following.setdefault(situation(run.instance, child.moment), child)
        kept = sorted(following.values(), key=_strain, reverse=True)[:WIDTH]
        # A run remembers its children. Extending copies lets the branches that die out be freed.
        beam = [evolve(run) for run in kept]


def _strain(run: SearchRun) -> tuple[Fraction, int]:
    """The deficit of each guess in the other party's decoder, then how far apart they are."""
    setup, alice, bob = run.instance.setup, run.moment.alice, run.moment.bob
    assert isinstance(setup.decode, CachedDecoder)
    deficits = (
        carried_deficit(
            setup.decode.state(reader.history),
            setup.epsilon,
            len(reader.history),
            writer.guess.transcript[: len(reader.history)],
        )
        for reader, writer in ((alice, bob), (bob, alice))
    )
    return sum(deficits, Fraction(0)), tree_distance(alice.guess.transcript, bob.guess.transcript)


def _with_shared_label(run: SearchRun) -> SearchRun | None:
    """If the pending question would not decode: the same run on a code in which the receiver's
    own vertex shares the question's last label.

    Lemma 6.11(1) needs this. On an injective code a clean question decodes rightly or not at all,
    which cannot make ρ negative. One shared label leaves the code ε-sensitive from depth 1/ε on.
    """
    sent, receiver = run.moment.message, run.moment.state(run.moment.receiver)
    decode = run.instance.setup.decode
    if not sent.is_question or decode(receiver.history + sent.token) is not None:
        return None
    merge = 2 * run.moment.round - 1, edge_number(receiver.guess.transcript, STAY), sent.token[1]
    merged = evolve(run.arena.script, merges=(merge,))
    return evolve(run, arena=SearchRun.opening(merged, run.arena.budget).arena)
