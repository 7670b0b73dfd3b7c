"""The functions that are read, each with the arguments that it is read for."""

from fractions import Fraction
from functools import cache
from typing import Any

import z3

from onesixth.core.kernel import Formula
from onesixth.core.model.layered import SYMBOL, VERTEX
from onesixth.core.model.layered_source.reader import Reader, ReadFunction, SpecFunction
from onesixth.core.model.layered_source.sorts import (
    ANSWER,
    BOOL,
    INT,
    LETTERS,
    MOMENT,
    NUMBER_SETS,
    REAL,
    SYMBOLS,
    TABLES,
    VERTEX_SETS,
)
from onesixth.core.model.layered_source.stand_ins import Opaque
from onesixth.core.model.notions import epsilon, parts_of
from onesixth_spec import bad_rounds, deficit, layered
from onesixth_spec.execution import Moment
from onesixth_spec.layered import LayeredCode, LayeredGraph
from onesixth_spec.protocol import Setup

_first, _second = z3.Consts("first_word second_word", SYMBOLS)
_path, _moment = z3.Const("given_path", LETTERS), z3.Const("given_moment", MOMENT)
_vertex, _symbol = z3.Const("given_vertex", VERTEX), z3.Const("given_symbol", SYMBOL)
_table, _number = z3.Const("given_table", TABLES.sort), z3.Int("given_number")
_ANY_CONSTANTS: Any = Opaque()


def _length(stretch: Formula) -> Formula:
    return parts_of(stretch)[-1]


def _is_bad_round(code: LayeredCode[str], epsilon: Fraction, moment: Moment, number: int) -> bool:
    return bad_rounds.is_bad_round(Setup(code, epsilon, _ANY_CONSTANTS), moment, number)


def _bad_rounds(code: LayeredCode[str], epsilon: Fraction, moment: Moment) -> set[int]:
    return bad_rounds.bad_rounds(Setup(code, epsilon, _ANY_CONSTANTS), moment)


def is_whole(moment: Formula) -> Formula:
    """Each path and history has two entries for each round that has been delivered."""
    number, *stretches = parts_of(moment)
    return z3.And(number >= 1, *(_length(each) >= 2 * (number - 1) for each in stretches))


_IS_PATH, _IS_WORD = _length(_path) >= 0, _length(_first) >= 0
_ONE_LENGTH = z3.And(_IS_WORD, _length(_first) == _length(_second))

HAMMING = SpecFunction(layered.hamming_distance, (_first, _second), INT, _ONE_LENGTH)
SUFFIX = SpecFunction(
    layered.suffix_distance, (_first, _second), REAL, _ONE_LENGTH, calls=(HAMMING,)
)
END = SpecFunction(LayeredGraph.end, (LayeredGraph, _path), VERTEX, _IS_PATH, ("vertex",))
ENCODE_FROM = SpecFunction(
    LayeredCode.encode_from,
    (LayeredCode, _number, _vertex, _path),
    SYMBOLS,
    _IS_PATH,
    carried=("labels", "vertex"),
)
ENCODE = SpecFunction(
    LayeredCode.encode, (LayeredCode, _path), SYMBOLS, _IS_PATH, calls=(ENCODE_FROM,)
)
NEXT_TABLE = SpecFunction(
    deficit.next_table,
    (LayeredCode, epsilon, _table, _number, _symbol),
    TABLES.sort,
    carried=("following",),
)
LIST = SpecFunction(
    deficit.list_by_table,
    (LayeredCode, _first, epsilon),
    VERTEX_SETS.sort,
    _IS_WORD,
    carried=("table",),
    calls=(NEXT_TABLE,),
)
DECODE = SpecFunction(
    deficit.decode_by_table, (LayeredCode, _first, epsilon), ANSWER, _IS_WORD, calls=(LIST,)
)
IS_BAD_ROUND = SpecFunction(
    _is_bad_round,
    (LayeredCode, epsilon, _moment, _number),
    BOOL,
    z3.And(is_whole(_moment), _number >= 1, _number < parts_of(_moment)[0]),
    calls=(END, DECODE),
)
BAD_ROUNDS = SpecFunction(
    _bad_rounds,
    (LayeredCode, epsilon, _moment),
    NUMBER_SETS.sort,
    is_whole(_moment),
    calls=(END, DECODE),
)


@cache
def read(function: SpecFunction) -> ReadFunction:
    """Raises `UnprovedError` if the source cannot be read, or may raise an exception."""
    return Reader(function).read([read(callee).never_raises for callee in function.calls])
