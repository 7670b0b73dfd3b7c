"""The reduced decision process in the PRISM language, for a model checker to solve."""

from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from fractions import Fraction
from itertools import groupby
from math import ceil
from typing import Final

from onesixth.optimal.menus import ResponseCoin
from onesixth.optimal.moves import first_lure_round
from onesixth.optimal.problem import RESILIENCE, Objective
from onesixth.optimal.process import Skeleton
from onesixth.optimal.reduced_states import Response, Shape

PROPERTY: Final = 'Pmax=? [ F "{}" ]'
_LARGEST_INTEGER: Final = 2**31 - 1


def prism_label(objective: Objective) -> str:
    return objective.replace("-", "_")


def prism_model(skeleton: Skeleton, rounds: int, budget: int, *, wasteful: bool = True) -> str:
    """`budget` is in steps of the grid. Only Scaling 2 needs the `wasteful` moves."""
    # Shapes are numbered by situation, so that a guard is a few ranges.
    order = sorted(range(len(skeleton.shapes)), key=skeleton.situations.__getitem__)
    numbers = {old: new for new, old in enumerate(order)}
    shapes = [skeleton.shapes[old] for old in order]
    truth = "1" * skeleton.model.n0

    formulas = []
    for response in skeleton.responses:
        unordered = skeleton.steps_on(response)
        steps = [unordered[old] for old in order]
        for name, part in (
            ("shape", lambda step: numbers[step.following]),
            ("gain", lambda step: step.weight_change),
        ):
            light, heavy = (_by_shape([part(pair[i]) for pair in steps]) for i in (0, 1))
            cases = light if light == heavy else f"own=0 ? {light} : {heavy}"
            formulas.append(f"formula {name}_{_name(skeleton, response)} = {cases};")
    for side in ("own", "other"):
        wrong = _ranges([getattr(shape, side) != truth for shape in shapes])
        formulas.append(f"formula {side}_wrong = {wrong};")

    lines = [
        f"// Protocol 3 against an adaptive adversary: {skeleton.model.describe()}.",
        *(f"// {PROPERTY.format(prism_label(objective))}" for objective in Objective),
        "mdp",
        f"const int K = {rounds};",
        f"const int BUDGET = {budget}; // in steps of the grid",
        "// A shape is the receiver, its guess, the sender's guess, the pending message, and",
        "// whether the receiver has asked. The true transcript is all ones.",
        *(f"// {number}: {_shape_text(shape)}" for number, shape in enumerate(shapes)),
        *formulas,
        "module channel",
        "  round : [1..K+1] init 1;",
        f"  shape : [0..{len(shapes) - 1}] init {numbers[0]};",
        f"  own : [0..{rounds // 2}] init 0; // the receiver's weight",
        f"  other : [0..{rounds // 2}] init 0; // the sender's weight",
        # PRISM refuses a range of one value. The guards keep to the budget.
        f"  spent : [0..{'BUDGET' if budget else 1}] init 0;",
        *_commands(skeleton, order, wasteful),
        "  [] round=K+1 -> true;",
        "endmodule",
        *_labels(skeleton, rounds),
    ]
    return "\n".join(lines).replace("ε", "epsilon") + "\n"


def _shape_text(shape: Shape) -> str:
    text = f"{shape.receiver} '{shape.own}' '{shape.other}' {shape.pending} "
    text += str(shape.asked).lower()
    if shape.own_memory.text:
        text += f", memories {shape.own_memory.text} {shape.other_memory.text}"
    return text


def _name(skeleton: Skeleton, response: Response) -> str:
    number = f"_{skeleton.responses.index(response)}" if response.memory.text else ""
    return response.effect.name.lower() + number


def _commands(skeleton: Skeleton, order: list[int], wasteful: bool) -> Iterator[str]:
    offered: dict[tuple[int, ResponseCoin], list[set[int]]] = defaultdict(lambda: [set(), set()])
    for phase, menus in enumerate(skeleton.menus):
        for situation, moves in enumerate(menus):
            for move in moves:
                if wasteful or not move.wasteful:
                    offered[move.word.cost, move.coin][phase].add(situation)

    for (cost, coin), phases in sorted(offered.items()):
        early, late = (_ranges([skeleton.situations[old] in p for old in order]) for p in phases)
        lures = f"round>={first_lure_round(skeleton.model.n0)}"
        where = late if early == late else f"({lures} ? {late} : {early})"
        sides = [(coin.probability, coin.heads), (1 - coin.probability, coin.tails)]
        updates = " + ".join(
            f"{_literal(p)} : {_update(_name(skeleton, side), cost)}" for p, side in sides if p
        )
        yield f"  [] round<=K & spent+{cost}<=BUDGET & {where} -> {updates};"


def _literal(chance: Fraction) -> str:
    """PRISM's integers have 32 bits. It reads a decimal as a double, and Storm reads it exactly."""
    if chance.denominator <= _LARGEST_INTEGER:
        return str(chance)
    return f"{chance.numerator}.0/{chance.denominator}.0"


def _update(name: str, cost: int) -> str:
    return (
        f"(round'=round+1) & (spent'=spent+{cost}) & (shape'=shape_{name}) "
        f"& (own'=other) & (other'=own+gain_{name})"
    )


def _labels(skeleton: Skeleton, rounds: int) -> list[str]:
    """Definition 4.2 in whole numbers: a confidence is 2w/K, and δ is spent·grid/K."""
    model = skeleton.model
    epsilon, per_step = model.scaling_epsilon, model.grid / RESILIENCE
    level = (1 - epsilon) * rounds
    scale = per_step.denominator
    confidence, delta = f"{2 * scale}*{{}}", f"{per_step.numerator}*spent"
    first_clause = f"{delta}<{ceil(level * scale)}"
    unsure = " | ".join(
        f"{side}_wrong | {confidence.format(side)}+{delta}<{ceil(level * scale)}"
        for side in ("own", "other")
    )
    misled = " | ".join(
        f"({side}_wrong & {delta}-{confidence.format(side)}<{ceil(level * scale)})"
        for side in ("own", "other")
    )
    events = {
        Objective.WRONG: "(own_wrong | other_wrong)",
        Objective.SCALING_1: f"{first_clause} & ({unsure})",
        Objective.SCALING_2: f"!({first_clause}) & ({misled})",
    }
    return [f'label "{prism_label(name)}" = round=K+1 & {event};' for name, event in events.items()]


def _runs(values: Sequence[Hashable]) -> list[tuple[int, int, Hashable]]:
    """Each run of equal values: its first place, its last place and the value."""
    groups = (list(group) for _, group in groupby(range(len(values)), key=values.__getitem__))
    return [(group[0], group[-1], values[group[0]]) for group in groups]


def _ranges(members: Sequence[bool]) -> str:
    tests = [f"(shape>={first} & shape<={last})" for first, last, on in _runs(members) if on]
    return f"({' | '.join(tests)})" if tests else "false"


def _by_shape(values: Sequence[int]) -> str:
    """A table as a balanced tree of conditions."""

    def tree(runs: list[tuple[int, int, Hashable]]) -> str:
        if len(runs) == 1:
            return str(runs[0][2])
        half = len(runs) // 2
        return f"(shape<{runs[half][0]} ? {tree(runs[:half])} : {tree(runs[half:])})"

    return tree(_runs(values))
