"""The set S of rounds in which the layered code misleads a party (Definition 6.8)."""

from itertools import product

from onesixth_spec.execution import Moment
from onesixth_spec.protocol import Setup, last_token


def is_bad_round(setup: Setup, moment: Moment, round_number: int) -> bool:
    """Whether a round is in S. Its message must have been delivered by `moment`."""
    if not 1 <= round_number < moment.round:
        raise ValueError(f"round {round_number} is not among those delivered so far")
    layer = 2 * round_number
    paths = [state.guess.updates[:layer] for state in (moment.alice, moment.bob)]
    histories = [state.history[:layer] for state in (moment.alice, moment.bob)]
    code = setup.code

    tokens_decode = all(
        setup.decode(history) == code.graph.end(path)
        for path, history in product(paths, histories)
        if last_token(code, path) == history[-2:]
    )
    same_token = last_token(code, paths[0]) == last_token(code, paths[1])
    same_vertex = code.graph.end(paths[0]) == code.graph.end(paths[1])
    return not (tokens_decode and (same_vertex or not same_token))


def bad_rounds(setup: Setup, moment: Moment) -> set[int]:
    """S, among the rounds delivered by `moment`."""
    return {number for number in range(1, moment.round) if is_bad_round(setup, moment, number)}
