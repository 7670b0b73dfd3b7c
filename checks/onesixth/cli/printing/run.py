"""The account of one simulation."""

from decimal import Decimal
from fractions import Fraction

from onesixth.cli.printing.terminal import print_table, say
from onesixth.files.variant import describe_constants
from onesixth.simulation.boosted.simulate import BoostedResult
from onesixth.simulation.result import RunResult
from onesixth_spec.scaling import Output
from onesixth_spec.transcript_graph import common_length

_LONGEST_SHOWN = 48
_CLAUSES = {
    1: "both parties right and confident",
    2: "no party both wrong and confident",
}


def _shortened(transcript: str) -> str:
    if len(transcript) <= _LONGEST_SHOWN:
        return transcript or "(empty)"
    return f"{transcript[:24]}...{transcript[-8:]} ({len(transcript):,} bits)"


def _verdict(transcript: str, truth: str) -> str:
    if transcript == truth:
        return "right"
    if truth.startswith(transcript):
        return "wrong: incomplete"
    return f"wrong from bit {common_length(transcript, truth) + 1:,}"


def _print_outputs(truth: str, alice: Output, bob: Output) -> None:
    rows = [
        (name, _shortened(text), f"{float(confidence):.4f}", _verdict(text, truth))
        for name, text, confidence in (
            ("Alice", alice.transcript, alice.confidence),
            ("Bob", bob.transcript, bob.confidence),
        )
    ]
    print_table(("", "transcript", "confidence", ""), [("truth", _shortened(truth), "", ""), *rows])


def _small_number(value: Fraction) -> str:
    """Three digits of a number that may be too small for a float."""
    return f"{Decimal(value.numerator) / value.denominator:.3g}"


def print_run(result: RunResult) -> None:
    say(
        f"{result.protocol} protocol, n0 = {result.n0:,}, ε = {result.epsilon}, "
        f"{result.rounds:,} messages, {result.channel} channel, seed {result.seed}, "
        f"{describe_constants(result.constants)}\n"
    )
    _print_outputs(result.truth, result.alice, result.bob)
    kind = "injective, so it grows with n0" if result.injective else "fixed"
    built = "" if result.channel == "bits" else ", not built"
    facts = {
        "corruption": f"{float(result.corruption):.4f} of all bits, by {result.adversary}, "
        f"with a budget of {result.budget}",
        "alphabet": f"{result.symbol_bits:,} bits a symbol ({kind}), {result.decoder} decoder",
        "rate": f"{_small_number(result.rate)}, with codewords of {result.codeword_bits:,} bits"
        f"{built}; {_small_number(result.uncoded_rate)} before the ECC",
        "scaling": f"clause {result.clause} applies at scaling ε = {result.scaling_epsilon} "
        f"({_CLAUSES[result.clause]}): {'met' if result.good else 'not met'}",
    }
    if isinstance(result, BoostedResult):
        facts["boosting"] = (
            f"{result.iterations:,} iterations of {result.inner_length:,} inner bits, with chunks "
            f"of {result.chunk:,} and hashes of {result.hash_length}"
        )
    say()
    for name, fact in facts.items():
        say(f"{name:<12}{fact}")
    say("\nBoth parties are right." if result.right else "\nA party is wrong.", "bold")
