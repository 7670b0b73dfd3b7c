"""The spec's set S is that of the formulas, in every round."""

from itertools import product

from z3 import And, Implies

from onesixth.core.axioms.layered_source import after_putting
from onesixth.core.kernel import Formula, Theorem, induction
from onesixth.core.model.layered import RUN, encoding, in_s, j, k, rounds, size_of_s, vertex
from onesixth.core.model.layered_source.functions import BAD_ROUNDS, IS_BAD_ROUND, is_whole
from onesixth.core.model.layered_source.sorts import NUMBER_SETS
from onesixth.core.model.notions import epsilon
from onesixth.core.statements.layered_contracts import LATEST
from onesixth.proofs.layered.contracts.calls import Call, about, prove_contract
from onesixth.proofs.layered.contracts.encodings import end
from onesixth.proofs.layered.contracts.tables import decode_by_table
from onesixth.proofs.layered.notation import unfold


def _tokens_and_vertices(number: Formula) -> list[Theorem]:
    """All that the spec asks in this round about a path or a history."""
    paths, histories, layer = RUN[:2], RUN[2:], 2 * number
    return [
        *(end(path, length) for path, length in product(paths, (layer - 2, layer))),
        *unfold(*(vertex(path, layer - 1) for path in paths)),
        *unfold(*(encoding(path)[layer - back] for path, back in product(paths, (1, 2)))),
        *(
            decode_by_table(word, layer, vertex(path, layer))
            for path, word in product(paths, histories)
        ),
    ]


@about(IS_BAD_ROUND)
def is_bad_round() -> Theorem:
    call = Call(IS_BAD_ROUND, epsilon, LATEST, k)
    return prove_contract(IS_BAD_ROUND, [call.equations(), *_tokens_and_vertices(k)])


@about(BAD_ROUNDS)
def bad_rounds() -> Theorem:
    call = Call(BAD_ROUNDS, epsilon, LATEST)
    found = call.state("set", j)
    is_right = And(
        NUMBER_SETS.has(found, k) == And(k >= 1, k <= j, in_s(*RUN, k)),
        NUMBER_SETS.size(found) == size_of_s(*RUN, j),
    )
    gathered = induction(
        "bad_rounds-asks-of-each-round",
        j,
        Implies(And(is_whole(LATEST), j <= rounds), is_right),
        over=[k],
        base=[call.equations(), after_putting(found, k, 0, k), *unfold(size_of_s(*RUN, 0))],
        step=lambda so_far: [
            so_far,
            so_far.at((k, j + 1)),
            call.equations(j),
            after_putting(found, j + 1, 0, k),
            *unfold(size_of_s(*RUN, j + 1)),
            *_tokens_and_vertices(j + 1),
        ],
    )
    return prove_contract(BAD_ROUNDS, [call.equations(), gathered.at((j, rounds))])
