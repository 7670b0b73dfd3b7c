"""Python variant files. Loading one runs it."""

import json
import re
from collections.abc import Hashable
from fractions import Fraction
from functools import partial
from hashlib import sha256
from pathlib import Path
from uuid import uuid4

from attrs import asdict

from onesixth.core.variants.applying import applied
from onesixth.core.variants.memory import shape_of
from onesixth.core.variants.python import PythonVariant, Stamp, VariantCode
from onesixth.errors import InputError, quoted
from onesixth.files.variant import checked_constants
from onesixth.runtime.sources import Sources
from onesixth.runtime.user_code import load_file
from onesixth.variants.definitions import keep_papers_rules, replacements
from onesixth.variants.guards import Guarded, running
from onesixth_spec.constants import PAPER, Constants
from onesixth_spec.execution import Instance, deliver, start
from onesixth_spec.labellings import numbered_code
from onesixth_spec.noiseless import Party, Role
from onesixth_spec.potential import potential, total_potential
from onesixth_spec.protocol import Setup
from onesixth_spec.readings import REPAIRED
from onesixth_spec.received import ReceivedNear

_TRIAL_DISTANCES = tuple(map(Fraction, ("0", "1/20", "0", "1/10", "1/20", "0", "1")))

_NO_FILE = Path("<appended>")

_PURE_LIBRARIES = {
    *("onesixth", "onesixth_spec", "attr", "attrs", "__future__", "collections", "dataclasses"),
    *("enum", "fractions", "functools", "itertools", "math", "operator", "typing"),
}
_READS_OUTSIDE = re.compile(r"\b(open|input)\(|__file__")

_loaded: dict[tuple[Path, Hashable], VariantCode] = {}
"""By place and identity, so that a process runs a file once however often it gets the variant."""
_sources: dict[tuple[Path, Hashable], Sources] = {}
"""By the path and the identity of each loaded `VariantCode`."""


def load_python_variant(path: Path) -> Constants:
    """A file that defines only `CONSTANTS` gives plain constants, which every command follows."""
    variant = _load(path)
    if isinstance(variant, PythonVariant):
        _try_out(variant)
    return variant


def with_appended(constants: Constants, text: str) -> Constants:
    """The variant as it would be with `text` at the end of its file, which is left as it is.

    For plain constants `text` is the whole file.
    """
    if not isinstance(constants, PythonVariant):
        return _load(Sources(_NO_FILE, _NO_FILE.absolute(), text))
    old = _sources[constants.path, constants.code.identity]
    return _load(Sources(old.path, old.place, old.text + text, dict(old.imported)))


def _load(file: Path | Sources, identity: Hashable = None) -> Constants:
    with applied(PAPER):
        loaded = load_file(file)
        functions = replacements(loaded)
        keep_papers_rules(loaded)
    sources, path = loaded.sources, loaded.sources.path
    given = vars(loaded.module).get("CONSTANTS", PAPER)
    if not isinstance(given, Constants):
        raise InputError(f"{path}: CONSTANTS is {quoted(given)}; make it a onesixth.Constants(...)")
    constants = checked_constants(given, f"{path}: CONSTANTS")
    memory = vars(loaded.module).get("MEMORY")
    if not functions and memory is None:
        return constants
    try:
        shape = shape_of(memory)
    except InputError as error:
        raise InputError(f"{path}: MEMORY: {error}") from None
    identity = identity or _identity(sources)
    _sources[path, identity] = sources
    code = _loaded[sources.place, identity] = VariantCode(
        identity=identity,
        path=path,
        sources=sources.texts,
        rules={name: Guarded(name, function, str(path)) for name, function in functions.items()},
        memory=memory,
        memory_shape=shape,
        running=partial(running, sources),
        reload=partial(_reloaded, sources, identity),
    )
    replaced = (*functions, *(() if memory is None else ("MEMORY",)))
    stamp = Stamp(path.name, _digest(sources), replaced)
    return PythonVariant(**asdict(constants), stamp=stamp, code=code)


def _digest(sources: Sources) -> str:
    """Of the texts in the file's own folder, so that they may be moved, or get other line ends."""
    folder = sources.place.resolve().parent
    beside = (each for each in sources.neighbours if each.root == folder)
    helpers = sorted(each.text for each in beside if each.text is not None)
    text = json.dumps([sources.text, *helpers]) if helpers else sources.text
    return sha256(text.encode("utf-8", "surrogatepass")).hexdigest()


def _identity(sources: Sources) -> Hashable:
    """Its texts, unless it may read something else as well, such as a data file."""
    libraries = {name for name, found in sources.imported.items() if not found and "." not in name}
    if libraries - _PURE_LIBRARIES or any(map(_READS_OUTSIDE.search, sources.texts.values())):
        return uuid4()
    return sources.text, frozenset((each.name, each.text) for each in sources.neighbours)


def _reloaded(sources: Sources, identity: Hashable) -> VariantCode:
    if (sources.place, identity) not in _loaded:
        _load(sources, identity)
    return _loaded[sources.place, identity]


def _try_out(variant: PythonVariant) -> None:
    """A short run, so that a plain mistake is reported at once, and alike by every command."""
    alice, bob = (Party(role, 2, lambda _transcript: 1) for role in Role)
    instance = Instance(Setup(numbered_code(2), Fraction(1, 200), variant), alice, bob)
    with applied(variant):
        moment = start(instance)
        for distance in _TRIAL_DISTANCES:
            for name, rule in variant.code.rules.items():
                if name.endswith("_probability"):
                    rule(distance)
                elif name == "invariant":
                    rule(instance, moment)
            for role in Role:
                potential(instance, REPAIRED, moment, role)
                total_potential(instance, REPAIRED, moment, role)
            _, delivery = deliver(instance, moment, ReceivedNear(((moment.message, distance),)))[0]
            moment = delivery.after
