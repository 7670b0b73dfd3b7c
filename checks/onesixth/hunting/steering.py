"""Steering a run to a hinted state, by trying words on the spec and keeping those that help.

Nothing here knows what a word will do, since the rules may be a user's. Under the paper's, forged
answers walk a party to any guess, clean rounds add weight, and jammed ones pass time.
"""

from collections.abc import Callable, Hashable, Iterable
from heapq import heappop, heappush
from itertools import count

from attrs import frozen

from onesixth.hunting.hint import Hint, PartyHint
from onesixth.hunting.runs import SearchRun
from onesixth.hunting.words import plain_words, spread
from onesixth_spec.noiseless import Role
from onesixth_spec.protocol import awaited_token
from onesixth_spec.transcript_graph import tree_distance

_LAST_ROUNDS = 3
"""So many rounds before the hinted one are kept to arrange who has asked and what is pending."""
_WALKING_PATIENCE, _ARRANGING_PATIENCE = 16, 40
"""How many runs are extended with no progress before the nearest one is accepted."""


@frozen(order=True)
class _Miss:
    """How far a run is from its aim. Each field counts before the next."""

    state: int
    unasked: int = 0
    """Parties that have to move and have not asked, so that no answer can be forged for them."""
    time: int = 0


def _guess_miss(run: SearchRun, hint: Hint, role: Role) -> int:
    """The edges and the units of weight between a party's guess and the hinted one."""
    guess, wanted = run.moment.state(role).guess, hint.party(role)
    apart = 0 if wanted.transcript is None else tree_distance(guess.transcript, wanted.transcript)
    if apart:
        return apart + abs(guess.weight) + (wanted.weight or 0)
    return 0 if wanted.weight is None else abs(guess.weight - wanted.weight)


def miss(run: SearchRun, hint: Hint) -> int:
    """0 if the run ends in the hinted state, and otherwise more the further off it is."""
    moment = run.moment
    awaited = awaited_token(run.instance.setup.code, moment.state(moment.receiver))
    pairs: list[tuple[object, object]] = [
        (hint.alice.asked, moment.alice.asked),
        (hint.bob.asked, moment.bob.asked),
        (hint.pending_delta, moment.message.delta),
        (hint.pending_awaited, moment.message.token == awaited),
    ]
    wrong = sum(wanted is not None and wanted != actual for wanted, actual in pairs)
    early = (hint.round or moment.round) - moment.round
    guesses = sum(_guess_miss(run, hint, role) for role in Role)
    return 2 * guesses + wrong + (early if early > 0 else early % 2)


def steer(run: SearchRun, hint: Hint, *, isolated: bool = False) -> SearchRun:
    """A continuation of `run` that ends in the hinted state, or the nearest that was found.

    Parties that are `isolated` hear nothing of each other on the way, which strains their decoders.
    """
    due = hint.round or 0
    end = _arrange(_walk(run, hint, due - _LAST_ROUNDS, isolated), hint)
    sender = Role.ALICE if due % 2 else Role.BOB
    guess = hint.party(sender).transcript
    if due and guess is not None and hint.pending_awaited is False and miss(end, hint):
        # The pending token is not the awaited one if its sender has only just reached its guess.
        before = PartyHint(transcript=guess[:-2] if guess else "10"[: 2 - due % 2], weight=0)
        held_back = hint.with_party(sender, before)
        other_end = _arrange(_walk(run, held_back, due - 1, isolated), hint)
        return min(end, other_end, key=lambda each: miss(each, hint))
    return end


def _walk(run: SearchRun, hint: Hint, due: int, isolated: bool) -> SearchRun:
    """Lead both parties to the hinted guesses, and keep them there until round `due`."""

    def walking_miss(run: SearchRun) -> _Miss:
        misses = {role: _guess_miss(run, hint, role) for role in Role}
        unasked = sum(not run.moment.state(role).asked for role in Role if misses[role])
        return _Miss(sum(misses.values()), unasked, max(0, due - run.moment.round))

    def next_step(run: SearchRun) -> Iterable[SearchRun]:
        """The first plain word that helps the receiver, or that leaves it where it should be."""
        role, tried = run.moment.receiver, []
        before = _guess_miss(run, hint, role)
        must_ask = hint.party(role).asked and run.moment.round + 2 >= due
        for word in plain_words(run)[isolated:]:
            for child in run.after(word):
                is_nearer = _guess_miss(child, hint, role) < max(before, 1)
                if is_nearer and (child.moment.state(role).asked or not must_ask):
                    return [child]
                tried.append(child)
        return tried

    return _best_first(run, walking_miss, [next_step, _every_step], due, _WALKING_PATIENCE)


def _arrange(run: SearchRun, hint: Hint) -> SearchRun:
    def whole_miss(run: SearchRun) -> _Miss:
        return _Miss(miss(run, hint))

    return _best_first(run, whole_miss, [_every_step], hint.round or 0, _ARRANGING_PATIENCE)


def _every_step(run: SearchRun) -> Iterable[SearchRun]:
    return (child for word in spread(run, 0) for child in run.after(word))


def _best_first(
    first: SearchRun,
    measure: Callable[[SearchRun], _Miss],
    extensions: list[Callable[[SearchRun], Iterable[SearchRun]]],
    due: int,
    patience: int,
) -> SearchRun:
    """Extend the nearest run so far. Each way to extend it is tried only after the one before."""

    def key(run: SearchRun) -> Hashable:
        return run.situation, min(run.moment.round, due + 1)

    order, seen = count(), {key(first)}
    best, least, fruitless = first, measure(first), 0
    queue = [(least, 0, next(order), first)]
    while queue and least > _Miss(0) and fruitless < patience and not first.arena.budget.spent:
        distance, way, _, run = heappop(queue)
        if way + 1 < len(extensions):
            heappush(queue, (distance, way + 1, next(order), run))
        fruitless += 1
        for child in extensions[way](run):
            if not child.is_over and (place := key(child)) not in seen:
                seen.add(place)
                heappush(queue, (distance := measure(child), 0, next(order), child))
                if distance < least:
                    best, least, fruitless = child, distance, 0
    return best
