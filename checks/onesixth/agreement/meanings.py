"""What each unknown of an evaluated round is in a real one.

A proof holds for all values of its unknowns. So a wrong value here can lose a proof, and cannot
let a round pass that the proof does not cover.
"""

import operator
import re
from collections.abc import Callable
from enum import Enum
from fractions import Fraction
from functools import lru_cache, partial
from typing import Any

from attrs import frozen

from onesixth.agreement.loops import loop_recipes, written_function
from onesixth.agreement.programs import INPUT, NoMeaningError, Program, Recipe
from onesixth.core.model.any_round import AnyRound
from onesixth.core.model.facts import enters_bad_round, follows_bad_round
from onesixth.core.model.opening import Opening
from onesixth.core.model.transcripts import bits_astray
from onesixth.core.model.transition import Transition
from onesixth.core.model.words import AnyWord
from onesixth.core.symbolic.frames import Closure
from onesixth.core.symbolic.values import Log, UnknownStart, Value
from onesixth.core.variants.memory import MemoryShape
from onesixth.core.variants.python import memory_shape
from onesixth_spec.execution import Instance, Moment
from onesixth_spec.labellings import edge_number
from onesixth_spec.noiseless import Role
from onesixth_spec.potential import total_potential
from onesixth_spec.received import Received, ReceivedNear, uncorrupted
from onesixth_spec.symbols import DELTAS, EDGES, Message

_LARGEST_EXPONENT = 10**4


@frozen(eq=False)
class Scene:
    """What is given of a real round. Its code is the numbered one."""

    instance: Instance
    moment: Moment
    received: Received
    corruption: Fraction
    is_analysed: bool
    """Whether the facts of the lemmas are compared, which need the rounds before and after."""
    picks: int = 0
    """Bit i says which of a word's candidates is the arbitrary one of the i-th sample."""
    later: "Scene | None" = None
    """The next round, for a proof that reads two in a row."""


def _digit(number: int, digit: str) -> bool:
    """One of the two binary digits of a place in an alphabet of four."""
    return bool(number & (2 if digit in ("high", "0") else 1))


def _tail(label: int) -> str:
    return format(max(label // 4, 1), "b")[1:]


def _start(name: str, scene: Scene) -> Any:
    """The real text or tuple for the `UnknownStart` of this name."""
    owner, kind, *cuts = name.replace("_less", "").split("_")
    if owner == "no":
        return () if kind == "history" else ""
    state = scene.moment.state(Role(owner))
    whole = state.history if kind == "history" else state.guess.updates
    return whole[: max(0, 2 * scene.moment.round - 2 - sum(map(int, cuts)))]


def _item(name: str, scene: Scene, at: int) -> int:
    item = items[at] if 0 <= at < len(items := _start(name, scene)) else 0
    return EDGES.index(item) if isinstance(item, str) else item


def _decoded(name: str, answer: str, scene: Scene, *symbols: int) -> bool | str:
    vertex = scene.instance.setup.decode(_start(name, scene) + symbols)
    return vertex is not None if answer == "decodes" else vertex or ""


def _power(base: str, sort: str, _scene: Scene, exponent: int) -> int | Fraction:
    power = Fraction(base) ** min(max(exponent, 0), _LARGEST_EXPONENT)
    return int(power) if sort == "Int" else power


@lru_cache(maxsize=256)
def _is_consistent(role: str, scene: Scene, bits: str) -> bool:
    return scene.instance.party(Role(role)).is_consistent(bits)


_PURE: dict[str, Callable[..., Any]] = {
    "empty": str,
    "length": len,
    "ones": lambda bits: bits.count("1"),
    "child": lambda bits, bit: bits + "01"[bit],
    "parent": lambda bits: bits[:-1],
    "last_bit": lambda bits: bits[-1:] == "1",
    "prefix": lambda bits, count: bits[: max(count, 0)],
    "suffix": lambda bits, start: bits[max(start, 0) :],
    "bit": lambda bits, at: at >= 0 and bits[at : at + 1] == "1",
    "name_of": int,
    "number_of": int,
}
_ROLE, _DIGIT, _HALF = "(alice|bob)", "(high|low)", "(first|second)"
_START = r"((?:alice|bob|no)_(?:updates|history|text)(?:_less_\d+)*)"
_BY_PATTERN: dict[str, Callable[..., Any]] = {
    # Each takes the groups of its pattern, then the scene, and then the symbol's arguments.
    "epsilon": lambda s: s.instance.setup.epsilon,
    "half_n0": lambda s: s.instance.n0 // 2,
    "alphabet_size": lambda s: s.instance.setup.code.size,
    "truth": lambda s: s.instance.truth,
    "bits_astray": lambda s, bits: bits_astray(s.instance.truth, bits),
    f"{_ROLE}_says_one": lambda r, s, bits: bool(getattr(s.instance, r).next_bit(bits)),
    f"consistent_with_{_ROLE}": _is_consistent,
    "corruption": lambda s: s.corruption,
    "later_corruption": lambda s: s.later.corruption,
    "earlier_exchanges": lambda s: (s.moment.round - 1) // 2,
    f"sent_{_HALF}": lambda half, s: s.moment.message.token[half == "second"],
    f"sent_delta_{_DIGIT}": lambda digit, s: _digit(DELTAS.index(s.moment.message.delta), digit),
    f"{_ROLE}_psi": lambda r, s: s.moment.psi(Role(r)),
    f"{_ROLE}_weight": lambda r, s: getattr(s.moment, r).guess.weight,
    f"{_ROLE}_asked": lambda r, s: getattr(s.moment, r).asked,
    f"{_ROLE}_recorded_{_HALF}": lambda r, half, s: getattr(s.moment, r).history[
        -2 if half == "first" else -1
    ],
    rf"{_ROLE}_edge_(\d)_{_DIGIT}": lambda r, at, digit, s: _digit(
        EDGES.index(getattr(s.moment, r).guess.updates[int(at) - 2]), digit
    ),
    f"{_START}_item": _item,
    rf"{_START}_count_(\d+)": lambda name, code, s: _start(name, s).count(chr(int(code))),
    rf"{_START}_is_{_START}_and_\d+_more": lambda longer, name, s: (
        _start(longer, s)[: len(_start(name, s))] == _start(name, s)
    ),
    rf"{_START}_and_\d+_(decodes|vertex)": _decoded,
    r"layer_\d+_label": lambda s, tail, high, low: edge_number(tail, EDGES[2 * high + low]),
    r"layer_\d+_tail": lambda s, label: _tail(label),
    r"layer_\d+_head": lambda s, label: s.instance.setup.code.graph.move(
        0, _tail(label), EDGES[label % 4]
    ),
    r"layer_\d+_edge_(\d)": lambda digit, s, label: _digit(label, digit),
    r"power_of_(.+)_as_(Int|Real)": _power,
    "previous_outside_s": lambda s: s.is_analysed and not follows_bad_round(s.instance, s.moment),
}


class Meanings:
    """Its `program` computes the values of one evaluated round, or opening, from a `Scene`."""

    def __init__(self, source: Transition | Opening) -> None:
        setting = source.setting
        self.program = Program(self._meaning, self._stand_in)
        self._makers: dict[str, Callable[[], Recipe]] = loop_recipes(setting, self.program)
        self._recipes: dict[str, Recipe] = {}
        self._paths: dict[int, str] = {}
        """Where a scene has the real counterpart of each stand-in, by its id."""
        if isinstance(source, Transition):
            self._paths[id((source.previous or source).received)] = "received"
            if source.previous:
                self._paths[id(source.received)] = "later.received"
                sides = [(side.possible, side.after) for side in source.previous.sides]
                self._recipes["earlier_outcome"] = _outcome_taken, [INPUT, sides]
        self.samples = 0
        """How many of a scene's `picks` matter."""
        for word in setting.words:
            self._note_word(word)
        for role in Role:
            self._note_memory(role, memory_shape(setting.constants), ())
        if isinstance(source, AnyRound):
            self._note_endings(source)
        paths = {
            "instance": setting.instance,
            "instance.setup.decode": setting.setup.decode,
            "instance.setup.code": setting.setup.code,
            "instance.setup.code.graph": setting.setup.code.graph,
            **{f"instance.{role}": setting.protocol.parties[role] for role in Role},
        }
        self._paths |= {id(value): path for path, value in paths.items()}

    def _meaning(self, name: str) -> Recipe:
        if name not in self._recipes:
            self._recipes[name] = self._makers.get(name, partial(_by_name, name))()
        return self._recipes[name]

    def _stand_in(self, value: Value) -> Recipe | None:
        if path := self._paths.get(id(value)):
            return operator.attrgetter(path), [INPUT]
        if isinstance(value, UnknownStart):
            return partial(_start, value.name), [INPUT]
        if isinstance(value, Log):
            return _appended, [value.start, *value.tail]
        if isinstance(value, AnyWord):
            return partial(uncorrupted, None), [value.sent]
        return written_function(value) if isinstance(value, Closure) else None

    def _note_word(self, word: AnyWord) -> None:
        def distance(real: Received, first: int, second: int, high: bool, low: bool) -> Fraction:
            return real.distance(Message((first, second), DELTAS[2 * high + low]))

        def symbol(sample: int, at: int, scene: Scene, real: Received) -> int:
            tokens = list(real.candidates(Fraction(1)))
            return tokens[-(scene.picks >> sample & 1)][at]

        self._recipes[word.table.name()] = distance, [word]
        for name in word.samples:
            sample = self.samples
            self.samples += id(word) in self._paths
            self._recipes[f"{name}_exists"] = lambda: True, []
            for at, half in enumerate(("first", "second")):
                self._recipes[f"{name}_{half}"] = partial(symbol, sample, at), [INPUT, word]

    def _note_memory(self, role: Role, shape: MemoryShape, keys: tuple[str | int, ...]) -> None:
        def kept(scene: Scene) -> object:
            value = scene.moment.state(role).memory
            for key in keys:
                value = value[key] if isinstance(key, int) else getattr(value, key)
            return list(type(value)).index(value) if isinstance(value, Enum) else value

        self._recipes[f"{role}_{shape.place}"] = kept, [INPUT]
        for key, part in shape.parts:
            self._note_memory(role, part, (*keys, key))

    def _note_endings(self, source: AnyRound) -> None:
        def is_outside(scene: Scene, possible: bool, after: Moment) -> bool:
            matters = scene.is_analysed and possible
            return matters and not enters_bad_round(scene.instance, after, ReceivedNear())

        def total(
            role: Role, outside: bool, scene: Scene, possible: bool, after: Moment
        ) -> Fraction:
            if outside or not (scene.is_analysed and possible):
                return Fraction(0)
            return total_potential(scene.instance, source.reading, after, role)

        for number, ending in enumerate(source.endings, 1):
            parts = [INPUT, ending.side.possible, ending.side.after]
            self._recipes[str(ending.next_outside)] = is_outside, parts
            for role in Role:
                recipe = partial(total, role), [ending.next_outside, *parts]
                self._recipes[f"{role}_potential_{number}"] = recipe


def _outcome_taken(scene: Scene, sides: list[tuple[bool, Moment]]) -> int:
    taken = True, scene.later and scene.later.moment
    return next((at for at, side in enumerate(sides) if side == taken), 0)


def _appended(start: str | tuple[int, ...], *tail: Any) -> str | tuple[int, ...]:
    return start + "".join(map(str, tail)) if isinstance(start, str) else start + tail


def _by_name(name: str) -> Recipe:
    if name in _PURE:
        return _PURE[name], []
    for pattern, function in _BY_PATTERN.items():
        if match := re.fullmatch(pattern, name):
            return partial(function, *match.groups()), [INPUT]
    if re.fullmatch(r"position_\d+|every_\d+_index", name):
        # It stands for any pass of a loop, and −1 is none.
        return lambda: -1, []
    if re.fullmatch(r"unbound_\d+", name):
        # A number of the statement, such as K, that the round says nothing of. Any value will do.
        return lambda: 1, []
    raise NoMeaningError(f"the symbol {name} has no known value in a run")
