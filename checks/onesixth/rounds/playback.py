"""A run witness, played on the spec from its flipped bits."""

from fractions import Fraction

from attrs import evolve, frozen

from onesixth.cases.spec_player import SpecPlayer
from onesixth.core.model.facts import round_facts
from onesixth.core.model.inequalities import STATEMENTS, Inequality, RoundFacts, broken
from onesixth.rounds.witness_file import RunWitness, figure_names
from onesixth_spec.ecc import Codebook, HadamardEcc
from onesixth_spec.execution import Delivery, Instance, Moment, deliver
from onesixth_spec.readings import Reading
from onesixth_spec.received import ReceivedBits
from onesixth_spec.symbols import DELTAS, Message


def tabulated(ecc: HadamardEcc | Codebook) -> Codebook:
    """The same code with each word computed once."""
    messages = [Message(token, delta) for token in ecc.tokens for delta in DELTAS]
    return Codebook(ecc.length, {message: ecc.encode(message) for message in messages})


def corrupted(ecc: Codebook, moment: Moment, flips: int) -> ReceivedBits:
    return ReceivedBits(ecc, ecc.encode(moment.message) ^ flips)


@frozen
class Playback:
    witness: RunWitness
    instance: Instance
    ecc: Codebook
    moments: tuple[Moment, ...]
    """Before each message of the witness is delivered."""
    deliveries: tuple[Delivery, ...]
    """Of each message but the last."""

    @classmethod
    def of(cls, witness: RunWitness) -> "Playback":
        ecc = tabulated(witness.ecc)
        instance = evolve(witness.script.instance(), ecc=ecc)
        player = SpecPlayer(instance)
        moments, deliveries = [player.moment], []
        for flips, coin in zip(witness.flips, witness.coins, strict=False):
            deliveries.append(player.play(corrupted(ecc, player.moment, flips), coin))
            moments.append(player.moment)
        return cls(witness, instance, ecc, tuple(moments), tuple(deliveries))

    @property
    def last_word(self) -> ReceivedBits:
        return corrupted(self.ecc, self.moments[-1], self.witness.flips[-1])

    def corruption(self, flips: int) -> Fraction:
        return Fraction(flips.bit_count(), self.ecc.length)

    def facts(self, reading: Reading) -> RoundFacts:
        next_flips = self.witness.next_flips
        if len(next_flips) != len(deliver(self.instance, self.moments[-1], self.last_word)):
            raise ValueError("next_flips needs one entry for each outcome of the last round")
        return round_facts(
            self.instance,
            reading,
            self.moments[-1],
            self.last_word,
            self.corruption(self.witness.flips[-1]),
            lambda outcome, after: corrupted(self.ecc, after, next_flips[outcome]),
        )

    def violations(self, reading: Reading) -> list[Inequality]:
        """What the last round breaks, of the witness's claim."""
        statement = STATEMENTS[self.witness.claim]
        return broken(statement(self.facts(reading), self.instance.setup.constants, reading))

    def figures(self, violation: Inequality) -> dict[str, object]:
        values = (
            self.moments[-1].round,
            violation.party.value,
            Fraction(violation.value),
            Fraction(violation.bound),
            sum(flips.bit_count() for flips in self.witness.flips),
            self.instance.truth,
        )
        return dict(zip(figure_names(self.witness.claim), values, strict=True))
