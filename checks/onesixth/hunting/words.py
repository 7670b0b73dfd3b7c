"""The received words that a search tries at the end of a run."""

from collections.abc import Iterable, Iterator
from fractions import Fraction
from random import Random

from onesixth.cases.reachable_runs import UNUSED_TOKEN
from onesixth.cases.steps import ScriptedCorruption
from onesixth.hunting.hint import HeardToken, WordHint
from onesixth.hunting.runs import CLEAN, SearchRun
from onesixth_spec.ecc import required_distance
from onesixth_spec.noiseless import Party
from onesixth_spec.protocol import awaited_token, token_after
from onesixth_spec.symbols import BITS, DELTAS, QUESTION, REWIND, STAY, Message, Token, Transcript

GRID = 768
"""The length of a witness's shortest ECC. Most distances tried are multiples of 1/GRID."""

_FLIP = Fraction(1, GRID)
_NOISE = Fraction(1, 2)


def _aimed(run: SearchRun, target: Message, distance: Fraction = Fraction(0)) -> ScriptedCorruption:
    return ScriptedCorruption(None if target == run.moment.message else target, distance)


def _awaited(run: SearchRun) -> Token:
    return awaited_token(run.instance.setup.code, run.moment.state(run.moment.receiver))


def _question_at(run: SearchRun, vertex: Transcript) -> Message:
    layer = 2 * run.moment.round - 2
    return Message(token_after(run.instance.setup.code, layer, vertex, STAY + STAY), QUESTION)


def jams(run: SearchRun) -> list[ScriptedCorruption]:
    """Words that are meant to be unreadable, cheapest first."""
    constants = run.instance.setup.constants
    radii = sorted({constants.question_radius, constants.update_radius, _NOISE})
    return [ScriptedCorruption(None, radius) for radius in radii if 0 < radius <= _NOISE]


def forged_answers(run: SearchRun) -> list[ScriptedCorruption]:
    token = _awaited(run)
    return [_aimed(run, Message(token, delta)) for delta in (*BITS, REWIND)]


def plain_words(run: SearchRun) -> list[ScriptedCorruption]:
    """The few that walk a party anywhere under the paper's rules. The clean one is first."""
    return list(dict.fromkeys([CLEAN, *jams(run)[:2], *forged_answers(run)]))


def other_leaf(party: Party, transcript: Transcript, position: int) -> Transcript:
    """A complete transcript that leaves `transcript` at `position`, and then follows `party`."""
    leaf = transcript[:position] + BITS[transcript[position] == "0"]
    while len(leaf) < party.n0:
        leaf += party.says(leaf) if party.speaks_after(len(leaf)) else "0"
    return leaf


def _vertices(run: SearchRun) -> list[Transcript]:
    """One of each kind that a receiver tells apart, by its guess, its input and the truth."""
    moment, truth = run.moment, run.instance.truth
    party = run.instance.party(moment.receiver)
    own, other = (moment.state(role).guess.transcript for role in (moment.receiver, moment.sender))
    positions = dict.fromkeys((0, 1, len(truth) - 2, len(truth) - 1))
    leaves = [other_leaf(party, truth, position) for position in positions]
    vertices = [other, own, truth, *leaves, "", truth[:1], truth[:-1], truth[:-2], other[:-1]]
    return [v for v in dict.fromkeys(vertices) if len(v) <= min(party.n0, 2 * moment.round - 2)]


def _targets(run: SearchRun) -> list[Message]:
    token = _awaited(run)
    answers = [Message(token, delta) for delta in DELTAS]
    questions = [_question_at(run, vertex) for vertex in _vertices(run)]
    return list(
        dict.fromkeys([run.moment.message, *answers, *questions, Message(UNUSED_TOKEN, QUESTION)])
    )


def _distances(radius: Fraction, steps: int) -> list[Fraction]:
    """Evenly spread up to a radius, with the last one that is under it on the grid."""
    under = (-(-radius // _FLIP) - 1) * _FLIP
    spread = [radius * step / steps // _FLIP * _FLIP for step in range(1, steps)]
    edges = [under] if steps <= 2 else [under, radius, _FLIP]
    return [distance for distance in (*spread, *edges) if distance > 0]


def spread(
    run: SearchRun, steps: int, also: Iterable[Fraction] = ()
) -> Iterator[ScriptedCorruption]:
    """Each codeword that matters; then those that are heard, at `steps` distances and `also`."""
    setup, targets = run.instance.setup, _targets(run)
    exact = [_aimed(run, target) for target in targets]
    yield from (exact[0], *jams(run), *exact[1:])
    if not steps:
        return
    awaited, others = _awaited(run), list(also)
    for target, word in zip(targets, exact, strict=True):
        if any(child.heard for child in run.after(word)):
            radii = [setup.constants.update_radius] * (target.token == awaited)
            radii += [setup.constants.question_radius - setup.epsilon] * target.is_question
            distances = [d for radius in radii or [_NOISE] for d in _distances(radius, steps)]
            yield from (_aimed(run, target, d) for d in dict.fromkeys(others + distances))


def random_word(run: SearchRun, random: Random) -> ScriptedCorruption:
    """A plain word, or any codeword that matters at a distance at which it may be heard."""
    if random.getrandbits(1):
        return random.choice(plain_words(run))
    constants, target = run.instance.setup.constants, random.choice(_targets(run))
    is_awaited = target.token == _awaited(run)
    radius = constants.update_radius if is_awaited else constants.question_radius
    flips = random.randint(0, max(0, radius // _FLIP)) * random.getrandbits(1)
    return _aimed(run, target, flips * _FLIP)


def hinted_words(run: SearchRun, hint: WordHint) -> list[ScriptedCorruption]:
    """The words that come nearest to the hint."""
    setup, sent = run.instance.setup, run.moment.message
    if hint.heard is False:
        return [ScriptedCorruption(None, hint.corruption or Fraction(0)), *jams(run)]
    tokens = {HeardToken.SENT: sent.token, HeardToken.AWAITED: _awaited(run)}
    targets = []
    if hint.token is not None and hint.token in tokens:
        targets.append(Message(tokens[hint.token], hint.delta or sent.delta))
    if hint.decoded is not None:
        targets.append(_question_at(run, hint.decoded[: run.instance.n0]))
    if hint.undecoded:
        targets.append(Message(UNUSED_TOKEN, QUESTION))
    words = []
    for target in targets or [sent]:
        distances = [hint.distance]
        if hint.corruption is not None:
            apart = required_distance(sent, target, setup.epsilon, setup.constants)
            distances.append(abs(apart - hint.corruption))
        distances.append(Fraction(0))
        words += [_aimed(run, target, d) for d in distances if d is not None and 0 <= d <= 1]
    return list(dict.fromkeys(words))
