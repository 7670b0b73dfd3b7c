"""The moves that are worth telling apart in a situation, each with what it costs and does."""

from bisect import insort
from collections import defaultdict
from collections.abc import Iterable, Mapping
from fractions import Fraction
from functools import cache
from typing import NamedTuple

from attrs import frozen

from onesixth.errors import InputError
from onesixth.optimal.moves import LURES, Word, situation_of, words
from onesixth.optimal.problem import Model
from onesixth.optimal.reduced_states import Response, Shape
from onesixth.optimal.staging import StagedReceiver


class ResponseCoin(NamedTuple):
    """A certain response is on both sides, with probability 1."""

    heads: Response
    tails: Response
    probability: Fraction
    """Of heads."""


@frozen
class PricedMove:
    word: Word
    coin: ResponseCoin
    wasteful: bool
    """Moves that cost no more do as well, unless there is a reward for spending."""


def menu(model: Model, shape: Shape) -> tuple[tuple[PricedMove, ...], tuple[PricedMove, ...]]:
    """The moves before lures are possible, and after. They serve each shape of that situation."""
    receiver = StagedReceiver(model, shape)
    coin = cache(lambda word: _as_coin(receiver.chances(word)))
    tried = [(w, coin(receiver.as_heard(w))) for w in words(model, situation_of(model, shape))]
    return _priced(each for each in tried if each[0].forgery not in LURES), _priced(tried)


def _as_coin(chances: Mapping[Response, Fraction]) -> ResponseCoin:
    if len(chances) > 2:
        raise InputError(
            f"solve cannot follow this variant: one word can have {len(chances)} different "
            "results, and the model has one coin with two sides"
        )
    heads, tails = max(chances), min(chances)
    return ResponseCoin(heads, tails, chances[heads])


def _priced(tried: Iterable[tuple[Word, ResponseCoin]]) -> tuple[PricedMove, ...]:
    """One move for each price and coin: from the clean message up, and wasteful ones last."""
    first: dict[tuple[int, ResponseCoin], Word] = {}
    for word, coin in tried:
        first.setdefault((word.cost, coin), word)

    def rank(key: tuple[int, ResponseCoin]) -> tuple[object, ...]:
        cost, coin = key
        return cost, first[key] != Word(0), coin.heads, -coin.probability

    moves: list[PricedMove] = []
    chances: dict[tuple[Response, Response], list[Fraction]] = defaultdict(list)
    certain: set[Response] = set()
    for cost, coin in sorted(first, key=rank):
        # A move's value is linear in its probability, so only the extremes can be best.
        heads, tails, probability = coin
        earlier = chances[heads, tails]
        wasteful = (heads in certain or (bool(earlier) and probability <= earlier[-1])) and (
            tails in certain or (bool(earlier) and earlier[0] <= probability)
        )
        moves.append(PricedMove(first[cost, coin], coin, wasteful))
        if not wasteful:
            insort(earlier, probability)
        if heads == tails:
            certain.add(heads)
    return tuple(sorted(moves, key=lambda move: move.wasteful))
