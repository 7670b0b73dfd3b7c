"""The spec's table holds the least deficit of the paths to each vertex, so it gives L_i and CDec.

Each half is proved by itself: no path's deficit is below the table's, and some path has that one.
"""

import z3
from z3 import And, If, Implies

from onesixth.core.axioms.layered_source import after_putting, each_key_once, in_alphabet
from onesixth.core.kernel import Formula, Theorem, induction, prove
from onesixth.core.model.layered import (
    LETTER,
    SYMBOL,
    below,
    decodes,
    encoding,
    i,
    j,
    k,
    label,
    listed,
    move,
    n,
    p,
    root,
    t,
    u,
    v,
    vertex,
    w,
)
from onesixth.core.model.layered_source.functions import DECODE, LIST, NEXT_TABLE
from onesixth.core.model.layered_source.sorts import (
    TABLES,
    VERTEX_SETS,
    alphabet,
    letters,
    part_of,
    place_of_letter,
)
from onesixth.core.model.notions import epsilon, exists, sequence
from onesixth.proofs.layered.contracts.calls import Call, about, prove_contract
from onesixth.proofs.layered.deficits import carried, close_by_deficit, path_deficit
from onesixth.proofs.layered.notation import deciding, instance, lemma, unfold

table, symbol = z3.Const("table", TABLES.sort), z3.Const("symbol", SYMBOL)
edge, least = z3.Const("edge", LETTER), z3.Real("least")
has, value = TABLES.has, TABLES.value


def _at_most(whole: Formula, key: Formula, bound: Formula) -> Formula:
    return And(has(whole, key), value(whole, key) <= bound)


def _extended(tail: Formula, letter: Formula) -> Formula:
    """The deficit that this edge of layer t offers to its head."""
    return carried(value(table, tail)) + epsilon - If(label(t, tail, letter) == symbol, 1, 0)


_is_offered = exists(
    "is_offered",
    [table, t, symbol, v, least],
    [u, edge],
    And(has(table, u), move(t, u, edge) == v, _extended(u, edge) == least),
)

# One layer: pass j of the outer loop is about a vertex, and pass k of the inner one about a letter.

_LAYER = Call(NEXT_TABLE, epsilon, table, t, symbol)
_TAIL, _SIZE = TABLES.key(table, j), TABLES.size(table)


def _one_edge() -> list[Theorem]:
    head, offer = move(t, _TAIL, alphabet[k]), _extended(_TAIL, alphabet[k])
    return [_LAYER.equations(j, k), after_putting(_LAYER.state("following", j, k), head, offer, v)]


@about(NEXT_TABLE, table, t, symbol, u, edge, v)
def _no_offer_is_less() -> Theorem:
    outer, inner = _LAYER.state("following", j), _LAYER.state("following", j, k)
    leads_to_v = And(has(table, u), move(t, u, edge) == v)
    taken = And(
        Implies(has(outer, v), _at_most(inner, v, value(outer, v))),
        Implies(
            And(leads_to_v, u == _TAIL, place_of_letter(edge) < k),
            _at_most(inner, v, _extended(u, edge)),
        ),
    )
    of_letters = induction(
        "next_table-takes-each-letter",
        k,
        Implies(And(below(j, _SIZE), k <= letters), taken),
        base=[_LAYER.equations(j), in_alphabet(edge)],
        step=lambda so_far: [so_far, in_alphabet(edge), *_one_edge()],
    )
    is_met = And(leads_to_v, TABLES.place(table, u) < j, j <= _SIZE)
    of_vertices = induction(
        "next_table-takes-each-vertex",
        j,
        Implies(is_met, _at_most(outer, v, _extended(u, edge))),
        base=[each_key_once(table, u, 0)],
        step=lambda so_far: [
            so_far,
            _LAYER.equations(j),
            of_letters.at((k, letters)),
            each_key_once(table, u, j),
            in_alphabet(edge),
        ],
    )
    return prove(
        "next_table-misses-no-edge",
        _at_most(_LAYER.result, v, _extended(u, edge)),
        given=[leads_to_v],
        by=[_LAYER.equations(), of_vertices.at((j, _SIZE)), each_key_once(table, u, 0)],
    )


@about(NEXT_TABLE, table, t, symbol, v)
def _each_entry_is_offered() -> Theorem:
    def is_sound(whole: Formula) -> Formula:
        return Implies(has(whole, v), _is_offered(table, t, symbol, v, value(whole, v)))

    outer, inner = _LAYER.state("following", j), _LAYER.state("following", j, k)
    offered = _is_offered(table, t, symbol, v, _extended(_TAIL, alphabet[k]))
    of_letters = induction(
        "next_table-invents-nothing-for-a-letter",
        k,
        Implies(And(below(j, _SIZE), k <= letters, is_sound(outer)), is_sound(inner)),
        base=[_LAYER.equations(j)],
        step=lambda so_far: [
            so_far,
            *_one_edge(),
            each_key_once(table, v, j),
            *instance(offered, _TAIL, alphabet[k]),
        ],
    )
    of_vertices = induction(
        "next_table-invents-nothing-for-a-vertex",
        j,
        Implies(j <= _SIZE, is_sound(outer)),
        base=[_LAYER.equations(), after_putting(table, v, 0, v)],
        step=lambda so_far: [
            so_far,
            _LAYER.equations(j),
            of_letters.at((k, letters)),
            in_alphabet(edge),
        ],
    )
    by = [_LAYER.equations(), of_vertices.at((j, _SIZE)), each_key_once(table, v, 0)]
    return prove("next_table-invents-nothing", is_sound(_LAYER.result), by=by)


# All the layers: pass k of the loop reads symbol k of the word.

_WORD = Call(LIST, part_of(w, 0, n), epsilon)
_turning = sequence("turning", [p, t, edge], i, If(i == t, edge, p[i]))
_is_reached = exists(
    "is_reached", [w, k, v, least], [p], And(vertex(p, k) == v, path_deficit(p, w, k) == least)
)


def _one_layer(path: Formula, layer: Formula) -> list[Theorem]:
    return unfold(vertex(path, layer + 1), path_deficit(path, w, layer + 1), encoding(path)[layer])


def _at_the_root(key: Formula) -> list[Theorem]:
    start = unfold(vertex(p, 0), path_deficit(p, w, 0))
    return [_WORD.equations(), after_putting(TABLES.empty, root, -1, key), *start]


@lemma(p, t, edge, i)
def _turning_keeps_the_start() -> Theorem:
    turned = _turning(p, t, edge)
    return induction(
        "turning-keeps-the-start",
        i,
        Implies(
            i <= t,
            And(
                vertex(turned, i) == vertex(p, i),
                path_deficit(turned, w, i) == path_deficit(p, w, i),
            ),
        ),
        base=unfold(
            vertex(p, 0), vertex(turned, 0), path_deficit(p, w, 0), path_deficit(turned, w, 0)
        ),
        step=lambda so_far: [so_far, *unfold(turned[i]), *_one_layer(p, i), *_one_layer(turned, i)],
    )


@about(LIST, p, k)
def _no_path_is_less() -> Theorem:
    current, here = _WORD.state("table", k), vertex(p, k)
    return induction(
        "list_by_table-misses-no-path",
        k,
        Implies(k <= n, _at_most(current, here, path_deficit(p, w, k))),
        base=_at_the_root(vertex(p, 0)),
        step=lambda so_far: [
            so_far,
            _WORD.equations(k),
            _no_offer_is_less(current, k, w[k], here, p[k], vertex(p, k + 1)),
            *_one_layer(p, k),
        ],
    )


@about(LIST, k)
def _each_entry_is_reached() -> Theorem:
    current, following = _WORD.state("table", k), _WORD.state("table", k + 1)
    offered = _is_offered(current, k, w[k], v, value(following, v))
    tail, letter = deciding(offered)
    reached = _is_reached(w, k, tail, value(current, tail))
    (start,) = deciding(reached)
    path = _turning(start, k, letter)
    return induction(
        "list_by_table-invents-nothing",
        k,
        Implies(And(k <= n, has(current, v)), _is_reached(w, k, v, value(current, v))),
        over=[v],
        base=[*_at_the_root(v), *instance(_is_reached(w, 0, v, z3.RealVal(-1)), p)],
        step=lambda so_far: [
            so_far,
            so_far.at((v, tail)),
            _WORD.equations(k),
            _each_entry_is_offered(current, k, w[k], v),
            _turning_keeps_the_start(start, k, letter, k),
            *unfold(offered, reached, path[k]),
            *_one_layer(path, k),
            *instance(_is_reached(w, k + 1, v, value(following, v)), path),
        ],
    )


@about(LIST, v)
def list_by_table() -> Theorem:
    last, kept = _WORD.state("table", n), _WORD.state("set", k)
    is_kept = And(has(last, v), TABLES.place(last, v) < k, value(last, v) < 0)
    filtered = induction(
        "listed-keeps-the-negative",
        k,
        Implies(k <= TABLES.size(last), VERTEX_SETS.has(kept, v) == is_kept),
        base=[_WORD.equations(), after_putting(kept, v, 0, v), each_key_once(last, v, 0)],
        step=lambda so_far: [
            so_far,
            _WORD.equations(k),
            after_putting(kept, TABLES.key(last, k), 0, v),
            each_key_once(last, v, k),
        ],
    )
    is_listed, reached = listed(w, n, v), _is_reached(w, n, v, value(last, v))
    (close,), (best,) = deciding(is_listed), deciding(reached)
    return prove_contract(
        LIST,
        [
            _WORD.equations(),
            filtered.at((k, TABLES.size(last))),
            each_key_once(last, v, 0),
            _no_path_is_less(close, n),
            _each_entry_is_reached(n),
            *unfold(reached),
            *instance(is_listed, best),
            *(close_by_deficit(path, w, n) for path in (close, best)),
        ],
    )


@about(DECODE, w, n, v)
def decode_by_table() -> Theorem:
    call, members = Call(DECODE, part_of(w, 0, n), epsilon), _WORD.result
    goal, first, second = decodes(w, n, v), *(VERTEX_SETS.key(members, each) for each in (0, 1))
    vertices = (v, first, second, *deciding(goal))
    return prove_contract(
        DECODE,
        [
            call.equations(),
            *(list_by_table(each) for each in vertices),
            *(fact for each in (v, first, second) for fact in instance(goal, each)),
            each_key_once(members, v, 0),
            each_key_once(members, vertices[-1], 1),
        ],
    )
