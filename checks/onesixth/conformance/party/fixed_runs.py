"""The runs that every seed plays, each aimed at a way in which kept state goes wrong."""

from collections.abc import Iterable, Iterator
from fractions import Fraction
from itertools import product

from attrs import evolve

from onesixth.cases.arrivals import JAMMED, Arrival, Codeword, Toss, answer, question
from onesixth.cases.draws import nudged
from onesixth.cases.guesses import own_positions, played, table_party
from onesixth.conformance.adapters.requests import MAX_SIZE, RequestedCode
from onesixth.conformance.party.exchanges import PartyScript
from onesixth_spec.constants import Constants
from onesixth_spec.noiseless import Party, Role
from onesixth_spec.symbols import DELTAS, QUESTION, REWIND, Transcript

PLAIN_EPSILON = Fraction(1, 12)
_TINY_EPSILON = Fraction(1, 2000)
_ONE, _BACK = answer("1"), answer(REWIND)


def plain_script(role: Role, n0: int = 2, epsilon: Fraction = PLAIN_EPSILON) -> PartyScript:
    return PartyScript(table_party(role, n0, 0), RequestedCode(0, MAX_SIZE, n0), epsilon)


def adoptable(party: Party) -> Transcript:
    """A complete transcript that is consistent with the party."""
    return played(party, "1" * party.n0)


def _with(script: PartyScript, arrivals: Iterable[Arrival]) -> PartyScript:
    return evolve(script, arrivals=tuple(arrivals))


def restarts(constants: Constants) -> Iterator[PartyScript]:
    """Short runs, each of which would go wrong on something that the one before it left behind."""
    for length, role in product(range(4), Role):
        script = plain_script(role)
        yield from [_with(script, [question(adoptable(script.party))] * length)] * 2
    # One leaves a party that has asked, and the other a party that has not.
    for last, first, second in product((JAMMED, question("")), Role, Role):
        yield _with(plain_script(first), [last])
        yield _with(plain_script(second), [_ONE])
    # Neighbours differ in one field, which shows up a cache that ignores that field.
    for role in Role:
        base = plain_script(role)
        rim = max(constants.question_radius - PLAIN_EPSILON / 2, Fraction(0))
        arrivals = [_ONE, _ONE, question("10"), question("", rim), question("1"), _BACK, _ONE]
        for changed in (
            evolve(base, code=RequestedCode(1, MAX_SIZE, 2)),
            evolve(base, code=RequestedCode(0, 1000, 2)),
            evolve(base, epsilon=_TINY_EPSILON),
            evolve(base, party=table_party(role, 2, 1)),
            plain_script(role, 4),
        ):
            yield from (_with(base, arrivals), _with(changed, arrivals))
        yield _with(evolve(changed, party=table_party(role, 4, 1)), arrivals)


def boundary_arrivals(
    constants: Constants, epsilon: Fraction, complete: Transcript, bits: int = 60
) -> Iterator[list[Arrival]]:
    """For Cases 1, 2.2 and 2.3 in turn: coins at and just under p, on each side of the radius."""
    inner, outer = constants.question_radius - epsilon, constants.update_radius
    tosses = (*Toss, Fraction(0))
    distances = [Fraction(0), Fraction(1, 12), Fraction(1, 5), nudged(outer, -1, bits), outer]
    yield [JAMMED, *(answer("1", *each) for each in product(distances, tosses))]
    distances = [Fraction(0), Fraction(1, 21), inner, nudged(inner, 1, bits)]
    for about in (complete, ""):
        yield [question(about, *each) for each in product(distances, tosses)]


def _boundaries(constants: Constants) -> Iterator[PartyScript]:
    for role, epsilon in zip(Role, (PLAIN_EPSILON, _TINY_EPSILON), strict=True):
        script = plain_script(role, 2, epsilon)
        for arrivals in boundary_arrivals(constants, epsilon, adoptable(script.party)):
            yield _with(script, arrivals)


def _branches(role: Role, n0: int) -> PartyScript:
    """The party completes a guess, hears of others, is rewound to nothing, and starts again."""
    script = plain_script(role, n0)
    party = script.party
    forged = [played(party, "1" * n0, [at]) for at in own_positions(party, n0)[-2:]]
    others = [adoptable(party), played(party, "0" * n0), *forged, adoptable(party)[:-1]]
    strangers = [Arrival((Codeword(labels, QUESTION),)) for labels in ((7, 7), (7, ":.."))]
    return _with(
        script,
        [
            JAMMED,
            *map(answer, DELTAS[::-1]),
            *[_ONE] * (n0 // 2 + 2),
            *map(question, others),
            _ONE,
            *strangers,
            Arrival((Codeword(":..", "1"),)),
            *[_BACK] * (n0 // 2 + 4),
            answer("0"),
        ],
    )


def _climb(script: PartyScript, step: Arrival, height: int, fall: int = 3) -> PartyScript:
    """The weight passes `height` and falls again, and then the whole history is decoded."""
    questions = [question(adoptable(script.party)), question("")]
    up = [step] * (height + script.party.n0 // 2 + 3)
    return _with(script, [*up, *[_BACK] * fall, *questions])


def _long_memory(role: Role, periods: int) -> PartyScript:
    """A question that decodes only because of symbols 8 · `periods` places back.

    The party's own tokens keep a short window enough for nearly every word. Here, every second
    word matches one edge at the far end of the tree, and ε is just under 1/8. That path's deficit
    starts near 1/4, falls a little with each match, and passes 0 only at the last but one.
    """
    script = plain_script(role, 4, Fraction(1, 8) - Fraction(1, 32 * (periods + 1)))
    faint = Arrival((Codeword((7, "0000:.."), QUESTION),))
    return _with(script, [JAMMED, _ONE, _ONE, *[JAMMED] * 2, *[faint, JAMMED] * (periods + 2)])


def fixed_runs(constants: Constants, longest: int) -> Iterator[PartyScript]:
    """Those of at most `longest` messages, roughly the shortest first."""
    alice, bob = map(plain_script, Role)
    runs = [
        *restarts(constants),
        *_boundaries(constants),
        *(_branches(role, 4) for role in Role),
        _long_memory(Role.BOB, 4),
        _climb(plain_script(Role.BOB, 4, _TINY_EPSILON), _ONE, 20, fall=28),
        _climb(plain_script(Role.ALICE, 2, _TINY_EPSILON), _ONE, 100),
    ]
    if longest > 200:
        runs += [
            *(_branches(role, 8) for role in Role),
            _with(plain_script(Role.BOB, 10), [*[_ONE] * 8, *[_BACK] * 4]),
            _long_memory(Role.ALICE, 10),
            *(_climb(each, question(adoptable(each.party)), 32) for each in (alice, bob)),
            _with(alice, [*[JAMMED] * 70, question(""), question("11"), _ONE]),
            _with(bob, [*[question("1")] * 70, _ONE, JAMMED, _ONE]),
            _long_memory(Role.BOB, 34),
            _climb(alice, _ONE, 2**8),
            _climb(bob, _ONE, 2**8),
            _with(bob, [*[JAMMED] * 260, question("1"), JAMMED, _ONE]),
            _climb(alice, _ONE, 2**10),
        ]
    yield from (run for run in runs if len(run.arrivals) <= longest)
    # A long run leaves more behind than a short one.
    yield from (_branches(role, 2) for role in Role)
