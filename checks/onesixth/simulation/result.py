"""What one simulation of Protocol 3 came to."""

from fractions import Fraction

from attrs import frozen

from onesixth.files.variant import constants_document
from onesixth_spec.constants import Constants
from onesixth_spec.scaling import Output

FORMAT = 1
RESILIENCE = Fraction(1, 6)


@frozen(kw_only=True)
class RunResult:
    """What one run came to, with the options that made it."""

    protocol: str
    """The name of the noiseless protocol."""
    n0: int
    """Its length in bits."""
    epsilon: Fraction
    """The ε of Protocol 3."""
    rounds: int
    """K, the number of messages."""
    channel: str
    """`messages` or `bits`."""
    adversary: str
    """The adversary's name."""
    budget: Fraction
    """The share of all bits that it was allowed to flip."""
    constants: Constants
    """The paper's, or the variant's."""
    seed: int
    """With the other options, it gives this run again."""

    symbol_bits: int
    """The bits in a symbol of the layered code."""
    decoder: str
    """`chain` or `dense`, or `spec` for a Python variant. All are exact."""
    codeword_bits: int
    """M. The `messages` channel builds no codeword, and gives the length that one would have."""

    truth: str
    """The transcript of a run without noise."""
    alice: Output
    """Her final `transcript`, and her `confidence` in it."""
    bob: Output
    """His."""
    corruption: Fraction
    """The share of all bits that the adversary paid for."""

    scaling_epsilon: Fraction
    """The ε of Definition 4.2."""
    clause: int
    """The scaling clause that applies at this corruption: 1 or 2."""
    good: bool
    """Whether the run is on that clause's good side."""

    @property
    def right(self) -> bool:
        """Whether both parties ended with the noiseless transcript."""
        return self.alice.transcript == self.truth == self.bob.transcript

    @property
    def injective(self) -> bool:
        """Whether no two edges of a layer share a label, in the run's layered code."""
        return self.symbol_bits >= self.n0 + 3

    @property
    def rate(self) -> Fraction:
        """Bits of the noiseless protocol for each bit sent."""
        return Fraction(self.n0, self.rounds * self.codeword_bits)

    @property
    def uncoded_rate(self) -> Fraction:
        """The rate before the ECC, when a message is two symbols and two bits for δ."""
        return Fraction(self.n0, self.rounds * (2 * self.symbol_bits + 2))

    def to_json(self) -> dict[str, object]:
        """The document that `onesixth run --json` prints."""
        outputs = {
            role: {
                "transcript": output.transcript,
                "confidence": output.confidence,
                "right": output.transcript == self.truth,
            }
            for role, output in (("alice", self.alice), ("bob", self.bob))
        }
        return {
            "format": FORMAT,
            "kind": "simulation",
            "protocol": self.protocol,
            "n0": self.n0,
            "epsilon": self.epsilon,
            "rounds": self.rounds,
            "channel": self.channel,
            "adversary": self.adversary,
            "budget": self.budget,
            "variant": constants_document(self.constants),
            "seed": self.seed,
            "alphabet": {"symbol_bits": self.symbol_bits, "injective": self.injective},
            "decoder": self.decoder,
            "codeword_bits": self.codeword_bits,
            "rate": self.rate,
            "uncoded_rate": self.uncoded_rate,
            "truth": self.truth,
            **outputs,
            "right": self.right,
            "corruption": self.corruption,
            "scaling": {"epsilon": self.scaling_epsilon, "clause": self.clause, "good": self.good},
        }
