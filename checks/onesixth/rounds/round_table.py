"""A run of Protocol 3 as a table, with a row for each round that says what changed."""

from collections.abc import Sequence
from fractions import Fraction

from attrs import frozen

from onesixth.cases.steps import Step, played, script_of
from onesixth.evidence.story import Table
from onesixth_spec.bad_rounds import bad_rounds
from onesixth_spec.distribution import Distribution, certainly
from onesixth_spec.execution import Delivery, Moment, Update
from onesixth_spec.protocol import Setup
from onesixth_spec.symbols import Transcript


@frozen
class ShownRound:
    moment: Moment
    corruption: str
    deliveries: Distribution[Delivery]
    """The outcome that happened, or every outcome of a coin that is yet to be tossed."""


def shown_transcript(transcript: Transcript) -> str:
    if len(transcript) > 16:
        return f"{transcript[:4]}…{transcript[-4:]} ({len(transcript)} bits)"
    return transcript or "∅"


def _change(before: Moment, delivery: Delivery) -> str:
    old, new = before.state(before.receiver).guess, delivery.reaction.state.guess
    changes = []
    if old.transcript != new.transcript:
        changes.append(
            f"guess {shown_transcript(old.transcript)} → {shown_transcript(new.transcript)}"
        )
    if old.weight != new.weight:
        changes.append(f"weight {old.weight} → {new.weight}")
    judged = "" if delivery.update is Update.NEUTRAL else f" ({delivery.update.name.lower()})"
    return (f"{before.receiver.title()}'s {', '.join(changes)}" if changes else "nothing") + judged


def _row(shown: ShownRound, is_bad: bool) -> tuple[str, ...]:
    moment, (_, first) = shown.moment, shown.deliveries[0]
    sent, reaction, heard = moment.message, first.reaction, "unreadable"
    if reaction.heard:
        forged = "" if reaction.heard.token == sent.token else ", forged token"
        heard = "as sent" if reaction.heard == sent else f"δ = {reaction.heard.delta}{forged}"
    guess = shown_transcript(moment.state(moment.sender).guess.transcript)
    changes = (
        _change(moment, d) + (f" with p = {p}" if p < 1 else "") for p, d in shown.deliveries
    )
    return (
        f"{moment.round}{' (in S)' if is_bad else ''}",
        moment.sender.title(),
        f"question at {guess}" if sent.is_question else f"answer {sent.delta}",
        shown.corruption,
        heard,
        reaction.case.value,
        "; ".join(changes),
    )


def round_table(title: str, measure: str, setup: Setup, rounds: Sequence[ShownRound]) -> Table:
    """`measure` heads the column of each round's corruption."""
    _, last = rounds[-1].deliveries[0]
    in_s = bad_rounds(setup, last.after)
    columns = ("round", "from", "sent", measure, "heard", "case", "what changed")
    return Table(title, columns, tuple(_row(each, each.moment.round in in_s) for each in rounds))


def step_table(step: Step) -> Table:
    """The run that ends with `step`."""
    instance = step.instance
    rounds = [
        ShownRound(
            each.before,
            str(Fraction(each.corruption)),
            certainly(Delivery(each.reaction, Update(each.update), each.after)),
        )
        for each in played(script_of(step))
    ]
    title = (
        f"The run, at n0 = {instance.n0} and ε = {instance.setup.epsilon}, "
        f"with true transcript {shown_transcript(instance.truth)}"
    )
    return round_table(title, "α", instance.setup, rounds)
