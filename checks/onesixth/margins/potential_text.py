"""A potential as Python, to be appended to its variant."""

import ast
from collections.abc import Callable, Iterable, Mapping
from fractions import Fraction
from typing import Any

from attrs import fields_dict

from onesixth.margins.kinds import TablePotential, Trait
from onesixth.simulation.stalling.memories import MemoryField, field_source
from onesixth_spec.constants import PAPER, Constants
from onesixth_spec.noiseless import Role

_IMPORTS = {
    "Fraction": "fractions",
    "Constants": "onesixth",
    "awaited_token": "onesixth_spec.protocol",
}
_BOUND = ("gain", "epsilon_cost", "corruption_cost")
_TRAITS = {
    Trait.IS_ALICE: 'role == "alice"',
    Trait.RECEIVES: "role is moment.receiver",
    Trait.ASKED: "waiting.asked",
    Trait.AWAITED: "waiting.asked and moment.message.token == awaited",
    Trait.QUESTION: "moment.message.is_question",
    Trait.FINISHED: "moment.psi(role) >= half",
    Trait.OTHER_FINISHED: "moment.psi(role.other) >= half",
}
_POTENTIAL = '''
{imports}

CONSTANTS = {Constants}(
{constants}
)

# What each kind of moment is worth. Any other kind is worth 0.
{_WORTH} = {{
{worths}
}}


def potential(instance, reading, moment, role):
    """It rises on average by at least {bound} in each round."""
    half, waiting = instance.n0 // 2, moment.state(moment.receiver)
    awaited = {awaited_token}(instance.setup.code, waiting)
    kind = (
{kind}
    )
    own, other = moment.psi(role), min(moment.psi(role.other), half)
{total}
'''
_INVARIANT = """

def invariant(instance, moment):
    return all(
        {conditions}
        for state in (moment.alice, moment.bob)
    )
"""


def reads_the_bound(variant_text: str) -> bool:
    """Its rules might then change with the `CONSTANTS` that come with a potential."""
    read = (node for node in ast.walk(ast.parse(variant_text)) if isinstance(node, ast.Attribute))
    return any(node.attr in (*_BOUND, "drift_bound") for node in read)


def potential_text(
    potential: TablePotential,
    constants: Constants,
    ranges: Mapping[MemoryField, Iterable[Any]],
    variant_text: str,
) -> str:
    """It is scaled so that the owner's ψ counts 1, and takes no name that the variant uses.

    `ranges` has the values to which an invariant is to hold some fields of the memory.
    """
    taken = _own_names(variant_text)
    names = {name: _unused(name, taken) for name in (*_IMPORTS, "_WORTH")}
    scale = 1 / (min(potential.own_weight.values()) or Fraction(1))

    def written(value: object) -> str:
        if not isinstance(value, Fraction):
            return f'"{value}"' if isinstance(value, str) else repr(value)
        whole, parts = value.as_integer_ratio()
        return str(whole) if parts == 1 else f"{names['Fraction']}({whole}, {parts})"

    def row(values: Iterable[object]) -> str:
        items = [*map(written, values)]
        return f"({', '.join(items)}{',' * (len(items) == 1)})"

    gain, epsilon_cost = scale * potential.rate, scale * potential.epsilon_price
    numbers = {
        k: v for k in fields_dict(Constants) if (v := getattr(constants, k)) != getattr(PAPER, k)
    }
    numbers |= dict(zip(_BOUND, (gain, epsilon_cost, scale), strict=True))
    states = ("moment.state(role)", "moment.state(role.other)")
    parts = [f"{_TRAITS[trait]},  # {trait.value}" for trait in potential.traits]
    parts += [f"{each}," for state in states for each in potential.watched.sources(state)]
    worths = sorted((kind, scale * worth) for kind, worth in potential.worth.items() if worth)
    imports = [
        f"from {home} import {name}" + (f" as {names[name]}" if names[name] != name else "")
        for name, home in _IMPORTS.items()
    ]
    text = _POTENTIAL.format(
        imports="\n".join([imports[0], "", *imports[1:]]),
        constants=_indented(1, (f"{key}={written(value)}," for key, value in numbers.items())),
        worths=_indented(1, (f"{row(kind)}: {written(worth)}," for kind, worth in worths)),
        bound=f"{gain} - {epsilon_cost} * epsilon - {scale} * alpha",
        kind=_indented(2, parts),
        total=_indented(1, _total(potential, scale, names["_WORTH"], written)),
        **names,
    )
    conditions = [f"{field_source('state', f)} in {row(sorted(v))}" for f, v in ranges.items()]
    return text + (
        _INVARIANT.format(conditions="\n        and ".join(conditions)) if ranges else ""
    )


def _total(
    potential: TablePotential, scale: Fraction, table: str, written: Callable[[object], str]
) -> list[str]:
    def result(owner: Role) -> str:
        weights = {"own": potential.own_weight[owner], "other": potential.other_weight[owner]}
        terms = [
            name if scale * weight == 1 else f"{written(scale * weight)} * {name}"
            for name, weight in weights.items()
        ]
        return f"return {' + '.join(terms)} + {table}.get(kind, 0)"

    alice, bob = map(result, Role)
    return [bob] if alice == bob else [f"if {_TRAITS[Trait.IS_ALICE]}:", f"    {alice}", bob]


def _indented(depth: int, lines: Iterable[str]) -> str:
    return "\n".join("    " * depth + line for line in lines)


def _own_names(text: str) -> set[str]:
    """Those that it binds, other than by the very imports that a potential has."""
    names = set()
    for node in ast.walk(ast.parse(text)):
        match node:
            case ast.Name(name, ast.Store()) | ast.FunctionDef(name) | ast.ClassDef(name):
                names.add(name)
            case ast.Import(aliases):
                names |= {alias.asname or alias.name for alias in aliases}
            case ast.ImportFrom(home, aliases):
                for alias in aliases:
                    if alias.name == "*":
                        names |= set(_IMPORTS)
                    elif alias.asname or _IMPORTS.get(alias.name) != home:
                        names.add(alias.asname or alias.name)
    return names


def _unused(name: str, taken: set[str]) -> str:
    return _unused(f"{name}_", taken) if name in taken else name
