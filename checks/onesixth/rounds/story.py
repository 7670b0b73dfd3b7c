"""The story of a run witness: what happened in each round, and why the last one fails."""

from itertools import accumulate

from onesixth.core.model.inequalities import STATEMENTS, Inequality
from onesixth.core.variants.python import own_rule
from onesixth.evidence.story import CurvePoint, Story, Table
from onesixth.evidence.witness import figure_mismatches
from onesixth.files.located import Located
from onesixth.files.variant import describe_constants
from onesixth.rounds.playback import Playback
from onesixth.rounds.round_table import ShownRound, round_table, shown_transcript
from onesixth.rounds.witness_file import RunWitness, read_run
from onesixth_spec.distribution import certainly
from onesixth_spec.ecc import HadamardEcc, meets_distances
from onesixth_spec.execution import deliver
from onesixth_spec.noiseless import Role
from onesixth_spec.potential import potential, total_potential
from onesixth_spec.protocol import message_count
from onesixth_spec.readings import PRINTED, Repair

POTENTIAL_REPAIRS = (Repair.EMPTY_GUESSES, Repair.CLEAN_QUESTIONS)


def replay(node: Located) -> Story:
    witness = read_run(node)
    try:
        playback = Playback.of(witness)
        violations = playback.violations(witness.reading)
    except ValueError as error:
        return Story(
            claim=witness.claim,
            reading=witness.reading.name,
            reproduced=False,
            summary="The run in this file cannot be played to its end.",
            mismatches=(str(error),),
        )
    facts, constants = playback.facts(witness.reading), witness.script.constants
    candidates = violations or STATEMENTS[witness.claim](facts, constants, witness.reading)
    party = witness.recorded["party"].choice(Role)
    shown = next((each for each in candidates if each.party == party), candidates[0])
    figures = playback.figures(shown)
    mismatches = figure_mismatches(witness.recorded, figures) + _ecc_problems(witness)
    if len(witness.flips) > message_count(witness.script.alice.n0, witness.script.epsilon):
        mismatches.append("the run is longer than the protocol's K = n0/ε messages")
    if not violations:
        mismatches.append(f"round {len(witness.flips)} does not break {witness.claim}")
    return Story(
        claim=witness.claim,
        reading=witness.reading.name,
        reproduced=not mismatches,
        summary=_summary(playback, shown, bool(violations)),
        tables=(_rounds_table(playback), _potential_table(playback, shown.party)),
        mismatches=tuple(mismatches),
        figures=figures,
        curve=_curve(playback, shown.party),
    )


def mending_repairs(playback: Playback) -> list[Repair]:
    """The repairs that each, alone, make the last round meet the claim. They name its class."""
    reading = playback.witness.reading
    return [r for r in POTENTIAL_REPAIRS if not playback.violations(reading.with_repairs(r))]


def _ecc_problems(witness: RunWitness) -> list[str]:
    # Hadamard codewords are at the same distances under any two tokens.
    tokens = witness.ecc.tokens[:2] if isinstance(witness.ecc, HadamardEcc) else witness.ecc.tokens
    if meets_distances(witness.ecc, tokens, witness.script.epsilon, witness.script.constants):
        return []
    return ["the ECC does not have the distances that the constants require"]


def _rounds_table(playback: Playback) -> Table:
    last = deliver(playback.instance, playback.moments[-1], playback.last_word)
    outcomes = [*map(certainly, playback.deliveries), last]
    flipped = (
        f"{flips.bit_count()} (α = {playback.corruption(flips)})" if flips else "0"
        for flips in playback.witness.flips
    )
    rounds = list(map(ShownRound, playback.moments, flipped, outcomes))
    title = f"The run, with messages of {playback.ecc.length} bits"
    return round_table(title, "bits flipped", playback.instance.setup, rounds)


def _potential_table(playback: Playback, role: Role) -> Table:
    instance, moment = playback.instance, playback.moments[-1]
    moments = {"before": moment}
    for index, (chance, delivery) in enumerate(deliver(instance, moment, playback.last_word)):
        side = "" if chance == 1 else f" {('heads', 'tails')[index]} (p = {chance})"
        moments[f"after{side}"] = delivery.after
    own, other, reading = role.name[0], role.other.name[0], playback.witness.reading
    if own_rule(instance.setup.constants, "potential"):
        row = (
            f"Ψ^{own}",
            *(str(total_potential(instance, reading, m, role)) for m in moments.values()),
        )
        return Table(f"The variant's Ψ^{own} in round {moment.round}", ("term", *moments), (row,))
    values = [potential(instance, reading, each, role) for each in moments.values()]
    terms = {
        f"ψ^{own}": "psi",
        f"ρ^{own}": "rho",
        f"min(ψ^{other} + ρ^{other}, n0/2)": "other",
        f"val^{own}": "val",
        f"Ψ^{own}": "total",
    }
    rows = tuple((name, *(str(getattr(v, term)) for v in values)) for name, term in terms.items())
    return Table(f"The terms of Ψ^{own} in round {moment.round}", ("term", *moments), rows)


def _curve(playback: Playback, role: Role) -> tuple[CurvePoint, ...]:
    """The last point is the expectation over the last round's coin."""
    instance, reading, setup = playback.instance, playback.witness.reading, playback.instance.setup
    values = [total_potential(instance, reading, moment, role) for moment in playback.moments]
    values.append(values[-1] + playback.facts(reading).drift[role])
    corruptions = map(playback.corruption, playback.witness.flips)
    steps = (setup.constants.drift_bound(setup.epsilon, alpha) for alpha in corruptions)
    return tuple(map(CurvePoint, range(len(values)), values, accumulate(steps, initial=values[0])))


def _summary(playback: Playback, shown: Inequality, violated: bool) -> str:
    witness, script = playback.witness, playback.witness.script
    sentences = [
        f"n0 = {script.alice.n0}, ε = {script.epsilon}, {describe_constants(script.constants)}, "
        f"true transcript {shown_transcript(playback.instance.truth)}."
    ]
    if witness.reading.name == PRINTED.name:
        sentences += [f"The repair {r} is applied." for r in sorted(witness.reading.repairs)]
    if script.merges:
        sentences.append(f"Two edges out of layer {script.merges[0][0]} share a label.")
    figures = f"{shown.party.title()}'s {shown.name} is {shown.value}"
    if not violated:
        met = "" if all(shown.conditions) else ", but the round does not meet the hypothesis"
        return " ".join([*sentences, f"{figures} and the bound is {shown.bound}{met}."])
    sentences.append(
        f"Round {len(witness.flips)} meets the hypothesis, yet {figures}, "
        f"under the bound of {shown.bound}."
    )
    sentences += [f"With the repair {r} it meets the bound." for r in mending_repairs(playback)]
    return " ".join(sentences)
