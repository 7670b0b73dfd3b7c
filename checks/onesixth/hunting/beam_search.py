"""A search of long runs on the spec itself, with the real decoder.

Z3 cannot unroll the hundreds of rounds after which a decoder's history starts to matter at a small
ε. This search tries every kind of word in each round, and keeps the few runs in which each party
comes nearest to being unable to decode the other. It proves nothing when it finds nothing.
"""

from collections.abc import Iterator
from fractions import Fraction
from math import ceil

from attrs import evolve, frozen

from onesixth.cases.cached_decoding import CachedDecoder
from onesixth.cases.reachable_runs import situation
from onesixth.core.model.facts import round_facts
from onesixth.core.model.inequalities import STATEMENTS, broken
from onesixth.files.parties import NextBitTable
from onesixth.hunting.codebooks import HADAMARD
from onesixth.hunting.realisation import Plan, PlannedWord
from onesixth.hunting.target import HuntTarget
from onesixth.rounds.witness_file import Collision, Scenario
from onesixth_spec.execution import Instance, Moment, deliver, start
from onesixth_spec.matches import carried_deficit
from onesixth_spec.noiseless import Role
from onesixth_spec.protocol import awaited_token
from onesixth_spec.symbols import DELTAS, STAY, Message
from onesixth_spec.transcript_graph import tree_distance

WIDTH = 3
BEAM = f"a beam search of width {WIDTH} with the real decoder"
BEAM_NOTE = f"found by {BEAM}; it may not be shortest"
_GRID = 768


@frozen
class _PartialRun:
    moment: Moment
    words: tuple[PlannedWord, ...] = ()


class BeamSearch:
    def __init__(self, target: HuntTarget) -> None:
        self.target = target
        self.judged = 0
        # Under an injective code all noiseless protocols behave alike, up to the names of bits.
        tables = {
            Role.ALICE: NextBitTable({"": 1}, default=0),
            Role.BOB: NextBitTable({}, default=0),
        }
        self.scenario = Scenario(
            n0=target.n0, epsilon=target.epsilon, constants=target.constants, tables=tables
        )
        self.instance = self.scenario.instance()

    def run(self) -> Plan | None:
        beam = [_PartialRun(start(self.instance))]
        for _ in range(self.target.rounds):
            following: dict[object, _PartialRun] = {}
            for run in beam:
                if plan := self._violation(run):
                    return plan
                for child in self._children(run):
                    following.setdefault(situation(self.instance, child.moment), child)
            beam = sorted(following.values(), key=self._strain, reverse=True)[:WIDTH]
        return None

    def _plain_words(self, moment: Moment) -> list[PlannedWord]:
        """The message untouched, and jammed as cheaply as the grid allows."""
        constants, sent = self.target.constants, moment.message
        receiver = moment.state(moment.receiver)
        is_awaited = receiver.asked and sent.token == awaited_token(
            self.instance.setup.code, receiver
        )
        radius = constants.update_radius if is_awaited else Fraction(0)
        if sent.is_question:
            radius = max(
                radius, constants.question_radius - self.target.epsilon + Fraction(1, _GRID)
            )
        jam = PlannedWord(None, Fraction(ceil(radius * _GRID), _GRID))
        return [PlannedWord(sent, Fraction(0)), jam]

    def _children(self, run: _PartialRun) -> Iterator[_PartialRun]:
        awaited = awaited_token(self.instance.setup.code, run.moment.state(run.moment.receiver))
        forged = [PlannedWord(Message(awaited, delta), Fraction(0)) for delta in DELTAS]
        for word in self._plain_words(run.moment) + forged:
            for index, (_, delivery) in enumerate(
                deliver(self.instance, run.moment, word.received)
            ):
                yield _PartialRun(delivery.after, (*run.words, evolve(word, heads=index == 0)))

    def _strain(self, run: _PartialRun) -> tuple[Fraction, int]:
        """The deficit of each guess in the other party's decoder, then how far apart they are."""
        decoder = self.instance.setup.decode
        assert isinstance(decoder, CachedDecoder)
        alice, bob = run.moment.alice, run.moment.bob
        deficits = (
            carried_deficit(
                decoder.state(reader.history),
                self.target.epsilon,
                len(reader.history),
                writer.guess.transcript[: len(reader.history)],
            )
            for reader, writer in ((alice, bob), (bob, alice))
        )
        return sum(deficits, Fraction(0)), tree_distance(
            alice.guess.transcript, bob.guess.transcript
        )

    def _violation(self, run: _PartialRun) -> Plan | None:
        target = self.target
        for scenario, instance in self._codes(run.moment):
            for word in self._plain_words(run.moment):
                facts = round_facts(
                    instance, target.reading, run.moment, word.received, word.distance
                )
                claimed = STATEMENTS[target.claim](facts, target.constants, target.reading)
                self.judged += any(all(each.conditions) for each in claimed)
                if broken(claimed):
                    return Plan(
                        claim=target.claim,
                        reading=target.reading,
                        scenario=scenario,
                        words=(*run.words, word),
                        distances=HADAMARD,
                        grid=_GRID,
                    )
        return None

    def _codes(self, moment: Moment) -> Iterator[tuple[Scenario, Instance]]:
        """The injective code, under which a clean question decodes rightly or not at all. That
        cannot make ρ negative. So for Lemma 6.11(1), where the question would not decode, also the
        code in which the receiver's own vertex shares the question's last label."""
        yield self.scenario, self.instance
        if self.target.claim != "lemma-6.11.1":
            return
        receiver, token = moment.state(moment.receiver), moment.message.token
        if (
            moment.message.is_question
            and self.instance.setup.decode(receiver.history + token) is None
        ):
            collision = Collision(2 * moment.round - 1, receiver.guess.transcript, STAY, token[1])
            scenario = evolve(self.scenario, collision=collision)
            yield scenario, scenario.instance()
