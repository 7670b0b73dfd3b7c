"""Python variant files. Loading one runs it."""

import json
from fractions import Fraction
from functools import partial
from hashlib import sha256
from pathlib import Path

from attrs import asdict

from onesixth.core.variants.applying import applied
from onesixth.core.variants.guards import Guarded
from onesixth.core.variants.python import PythonVariant, VariantCode
from onesixth.errors import InputError, quoted
from onesixth.files.variant import Stamp, checked_constants
from onesixth.runtime.user_code import LoadedFile, load_file
from onesixth.variants.definitions import keep_papers_rules, replacements
from onesixth_spec.constants import PAPER, Constants
from onesixth_spec.execution import Instance, deliver, start
from onesixth_spec.labellings import numbered_code
from onesixth_spec.noiseless import Party, Role
from onesixth_spec.potential import potential
from onesixth_spec.protocol import Setup
from onesixth_spec.readings import REPAIRED
from onesixth_spec.received import ReceivedNear

_TRIAL_DISTANCES = tuple(map(Fraction, ("0", "1/20", "0", "1/10", "1/20", "0", "1")))

_loaded: dict[tuple[Path, str], VariantCode] = {}
"""By path and digest, so that a process runs a file once however often it gets the variant."""


def load_python_variant(path: Path) -> Constants:
    """A file that defines only `CONSTANTS` gives plain constants, which every command follows."""
    variant = _load(path, path)
    if isinstance(variant, PythonVariant):
        _try_out(variant)
    return variant


def _load(path: Path, place: Path) -> Constants:
    with applied(PAPER):
        loaded = load_file(place)
        functions = replacements(loaded)
        keep_papers_rules(loaded)
    given = vars(loaded.module).get("CONSTANTS", PAPER)
    if not isinstance(given, Constants):
        raise InputError(f"{path}: CONSTANTS is {quoted(given)}; make it a onesixth.Constants(...)")
    constants = checked_constants(given, f"{path}: CONSTANTS")
    if not functions:
        return constants
    stamp = Stamp(path.name, _digest(loaded), tuple(functions))
    rules = {name: Guarded(name, function, str(place)) for name, function in functions.items()}
    reload = partial(_reloaded, path, place.resolve(), stamp.digest)
    code = _loaded[place.resolve(), stamp.digest] = VariantCode(path, loaded.sources, rules, reload)
    return PythonVariant(**asdict(constants), stamp=stamp, code=code)


def _digest(loaded: LoadedFile) -> str:
    """Of the texts alone, so that the files may be moved or saved with other line ends."""
    own, *helpers = loaded.sources.values()
    text = json.dumps([own, *sorted(helpers)]) if helpers else own
    return sha256(text.encode("utf-8", "surrogatepass")).hexdigest()


def _reloaded(path: Path, resolved: Path, digest: str) -> VariantCode:
    if (resolved, digest) not in _loaded:
        _load(path, path if path.resolve() == resolved else resolved)
    if (resolved, digest) not in _loaded:
        raise InputError(f"{path}: has changed since it was loaded; start again")
    return _loaded[resolved, digest]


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
            for role in Role:
                potential(instance, REPAIRED, moment, role)
            _, delivery = deliver(instance, moment, ReceivedNear(((moment.message, distance),)))[0]
            moment = delivery.after
