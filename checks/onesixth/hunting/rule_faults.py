"""In words: a run in which the rules themselves fail, and a hinted state."""

from itertools import groupby
from pathlib import Path
from traceback import extract_tb

from onesixth.cases.moves import ScriptedCorruption
from onesixth.errors import InputError
from onesixth.hunting.hint import Hint, PartyHint
from onesixth.hunting.runs import BadProbabilityError, RuleFault, SearchRun
from onesixth_spec.noiseless import Role


class RuleFaultError(InputError):
    """The rules raise an exception, or give no distribution, in a state that a run reaches."""


def _describe_word(word: ScriptedCorruption) -> str:
    text = f"{word.distance} of its bits flipped" if word.distance else "clean"
    if word.target:
        text = f"forged as δ = {word.target.delta} under token {word.target.token}"
        text += f" at distance {word.distance}" * bool(word.distance)
    return text + ", tails" * word.tails


def _describe_run(words: tuple[ScriptedCorruption, ...]) -> str:
    parts, first = [], 1
    for word, repeats in groupby(words):
        last = first + len(list(repeats)) - 1
        parts.append(f"{first}{f' to {last}' * (last > first)}: {_describe_word(word)}")
        first = last + 1
    return "; ".join(parts)


def describe_error(error: Exception) -> str:
    if isinstance(error, BadProbabilityError | InputError):
        return str(error)
    frame = extract_tb(error.__traceback__)[-1]
    return f"{Path(frame.filename).name}, line {frame.lineno}: {type(error).__name__}: {error}"


def _describe_party(role: Role, party: PartyHint) -> list[str]:
    facts = []
    if party.transcript is not None:
        facts.append(f"holds {party.transcript or '∅'}")
    if party.weight is not None:
        facts.append(f"has weight {party.weight}")
    if party.asked is not None:
        facts.append("has asked" if party.asked else "has not asked")
    return [f"{role.title()} {' and '.join(facts)}"] if facts else []


def describe_round(run: SearchRun, word: ScriptedCorruption) -> str:
    instance, parties = run.instance, []
    for role in Role:
        guess = run.moment.state(role).guess
        parties += _describe_party(
            role, PartyHint(transcript=guess.transcript, weight=guess.weight)
        )
    return (
        f"round {run.moment.round} at n0 = {instance.n0}, ε = {instance.setup.epsilon} "
        f"with true transcript {instance.truth}; {'; '.join(parties)}. "
        f"The messages were {_describe_run((*run.words, word))}"
    )


def describe_fault(fault: RuleFault) -> str:
    return (
        f"the rules fail in a state that a run reaches: {describe_error(fault.error)}. "
        f"It is {describe_round(fault.run, fault.word)}"
    )


def describe_hint(hint: Hint) -> str:
    word, parts = hint.word, [f"n0 = {hint.n0}, ε = {hint.epsilon}"]
    parts += [f"round {hint.round}"] * (hint.round is not None)
    parts += [f"true transcript {hint.truth}"] * bool(hint.truth)
    parts += [text for role in Role for text in _describe_party(role, hint.party(role))]
    parts += [f"δ = {hint.pending_delta} is pending"] * (hint.pending_delta is not None)
    parts += [f"α = {word.corruption}"] * (word.corruption is not None)
    if word.heard is False:
        parts.append("the word is unreadable")
    elif word.delta is not None:
        token = f" under the {word.token} token" * (word.token is not None)
        distance = f" at distance {word.distance}" * (word.distance is not None)
        parts.append(f"the word is read as δ = {word.delta}{token}{distance}")
    if word.undecoded or word.decoded is not None:
        parts.append(f"it decodes to {'⊥' if word.undecoded else word.decoded or '∅'}")
    return "; ".join(parts)
