"""Which moves of the menu a guided search tries at the end of a run."""

from collections.abc import Iterable, Iterator
from fractions import Fraction
from random import Random

from onesixth.cases.moves import CLEAN, GRID, NOISE, QUESTION_OF_NOTHING, ScriptedCorruption
from onesixth.hunting.hint import HeardToken, WordHint
from onesixth.hunting.runs import SearchRun
from onesixth_spec.noiseless import Party
from onesixth_spec.symbols import BITS, REWIND, Message, Transcript

_FLIP = Fraction(1, GRID)


def plain_words(run: SearchRun) -> list[ScriptedCorruption]:
    """The clean word, two jams and the forged answers, in that order. Under the paper's rules
    these are enough to lead a party to any guess."""
    menu = run.menu
    forged = map(menu.towards, menu.answers((*BITS, REWIND)))
    return list(dict.fromkeys([CLEAN, *menu.jams()[:2], *forged]))


def other_leaf(party: Party, transcript: Transcript, position: int) -> Transcript:
    """A complete transcript that leaves `transcript` at `position`, and then follows `party`."""
    leaf = transcript[:position] + BITS[transcript[position] == "0"]
    while len(leaf) < party.n0:
        leaf += party.says(leaf) if party.speaks_after(len(leaf)) else "0"
    return leaf


def _vertices(run: SearchRun) -> list[Transcript]:
    """The transcripts for a forged question to name. There are too many to try them all, so
    these are both guesses, the truth, and some that fall short of it or leave it early or late."""
    moment, truth = run.moment, run.instance.truth
    party = run.instance.party(moment.receiver)
    own, other = (moment.state(role).guess.transcript for role in (moment.receiver, moment.sender))
    positions = dict.fromkeys((0, 1, len(truth) - 2, len(truth) - 1))
    leaves = [other_leaf(party, truth, position) for position in positions]
    vertices = [other, own, truth, *leaves, "", truth[:1], truth[:-1], truth[:-2], other[:-1]]
    return [v for v in dict.fromkeys(vertices) if len(v) <= min(party.n0, 2 * moment.round - 2)]


def _targets(run: SearchRun) -> list[Message]:
    questions = map(run.menu.question_at, _vertices(run))
    targets = [run.moment.message, *run.menu.answers(), *questions, QUESTION_OF_NOTHING]
    return list(dict.fromkeys(targets))


def _distances(radius: Fraction, steps: int) -> list[Fraction]:
    """Distances spread evenly up to a radius, and the greatest on the grid that is under it."""
    under = (-(-radius // _FLIP) - 1) * _FLIP
    spread = [radius * step / steps // _FLIP * _FLIP for step in range(1, steps)]
    edges = [under] if steps <= 2 else [under, radius, _FLIP]
    return [distance for distance in (*spread, *edges) if distance > 0]


def spread(
    run: SearchRun, steps: int, also: Iterable[Fraction] = ()
) -> Iterator[ScriptedCorruption]:
    """The clean word, the jams and each exact forgery. Then, for each codeword that the receiver
    does hear, words at `steps` distances from it and at the distances in `also`."""
    menu, setup, targets = run.menu, run.instance.setup, _targets(run)
    exact = list(map(menu.towards, targets))
    yield from (exact[0], *menu.jams(), *exact[1:])
    if not steps:
        return
    awaited, others = menu.awaited, list(also)
    for target, word in zip(targets, exact, strict=True):
        if any(child.heard for child in run.after(word)):
            radii = [setup.constants.update_radius] * (target.token == awaited)
            radii += [setup.constants.question_radius - setup.epsilon] * target.is_question
            distances = [d for radius in radii or [NOISE] for d in _distances(radius, steps)]
            yield from (menu.towards(target, d) for d in dict.fromkeys(others + distances))


def random_word(run: SearchRun, random: Random) -> ScriptedCorruption:
    """A plain word, or any codeword that matters at a distance at which it may be heard."""
    if random.getrandbits(1):
        return random.choice(plain_words(run))
    constants, target = run.instance.setup.constants, random.choice(_targets(run))
    is_awaited = target.token == run.menu.awaited
    radius = constants.update_radius if is_awaited else constants.question_radius
    flips = random.randint(0, max(0, radius // _FLIP)) * random.getrandbits(1)
    return run.menu.towards(target, flips * _FLIP)


def hinted_words(run: SearchRun, hint: WordHint) -> list[ScriptedCorruption]:
    """The words that come nearest to the hint."""
    menu, sent = run.menu, run.moment.message
    if hint.heard is False:
        return [ScriptedCorruption(None, hint.corruption or Fraction(0)), *menu.jams()]
    tokens = {HeardToken.SENT: sent.token, HeardToken.AWAITED: menu.awaited}
    targets = []
    if hint.token is not None and hint.token in tokens:
        targets.append(Message(tokens[hint.token], hint.delta or sent.delta))
    if hint.decoded is not None:
        targets.append(menu.question_at(hint.decoded[: run.instance.n0]))
    if hint.undecoded:
        targets.append(QUESTION_OF_NOTHING)
    words = []
    for target in targets or [sent]:
        distances = [hint.distance]
        if hint.corruption is not None:
            distances.append(abs(menu.corruption(menu.towards(target)) - hint.corruption))
        distances.append(Fraction(0))
        words += [menu.towards(target, d) for d in distances if d is not None and 0 <= d <= 1]
    return list(dict.fromkeys(words))
