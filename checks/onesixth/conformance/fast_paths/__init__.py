"""Comparisons of the spec with the implementation's fast paths, which no adapter can express.

Each is a module with `run(trial)` and `compare(node, trial)`. They load Numba, so they are
imported only when they are used.
"""

from types import ModuleType
from typing import Any

from onesixth.cases.error_patterns import PATTERNS
from onesixth.conformance.comparison import Comparison, Difference, Failure, Trial
from onesixth.files.located import Located
from onesixth_spec.constants import Constants
from onesixth_spec.operations import Branch
from onesixth_spec.protocol import Case

_CODES = ("injective code", "colliding code", "portable code")
_SETTINGS = (*_CODES, "chain decoder", "dense decoder", "paper's constants", "variant")
_LISTS = ("empty list", "decoded", "several listed", "match too far", "listed after 2·n0 layers")
_RANGE = ("epsilon under 1/1224", "round 100", "weight over 20")
_STRIKES = tuple(
    f"{name} struck" for name in ("random", "burst", "jam", "forge", "impersonate", "greedy")
)


def _module(name: str) -> ModuleType:
    from onesixth.conformance.fast_paths import (
        channels,
        compiled_loop,
        decoders,
        ecc_words,
        keyed_codes,
        lockstep,
    )

    modules = (channels, compiled_loop, decoders, ecc_words, keyed_codes, lockstep)
    return next(each for each in modules if each.__name__ == f"{__name__}.{name}")


def _comparison(name: str, module: str, *arguments: str, **described: Any) -> Comparison:
    def run(trial: Trial) -> Failure | None:
        failure: Failure | None = _module(module).run(trial, *arguments)
        return failure

    def rerun(case: Located, _constants: Constants) -> Difference | None:
        """A case carries its own constants."""
        difference: Difference | None = _module(module).compare(case, Trial())
        return difference

    return Comparison(name=name, run=run, rerun=rerun, **described)


COMPARISONS = (
    _comparison(
        "ecc",
        "ecc_words",
        definition="Lemma 6.5",
        scope="tokens of up to 130 bits, with 7 error patterns at and around the radius",
        required=(*PATTERNS, "question found", "no question"),
        effort=2,
    ),
    _comparison(
        "keyed_codes",
        "keyed_codes",
        definition="Definition 5.3",
        scope="labels and preimages for n0 ≤ 200, in layers up to 2^31",
        required=(*_CODES[:2], "no preimage", "one preimage", "several preimages"),
        effort=1,
    ),
    _comparison(
        "chain_decoder",
        "decoders",
        "chain",
        definition="Definition 5.10",
        scope="each prefix of words of up to 160 symbols, n0 ≤ 66, ε up to 4/5",
        required=(*_CODES, *_LISTS),
        effort=2,
    ),
    _comparison(
        "dense_decoder",
        "decoders",
        "dense",
        definition="Definition 5.10",
        scope="each prefix of words of up to 60 symbols, n0 ≤ 8, ε up to 4/5",
        required=(*_CODES[1:], *_LISTS),
        effort=1,
    ),
    _comparison(
        "engine",
        "lockstep",
        definition="Protocol 3",
        scope="each message of runs to 110 rounds, n0 ≤ 8, ε ≥ 1/6000, with the same coins",
        required=(*(f"case {c}" for c in Case), *(f"⊗ {b}" for b in Branch), *_SETTINGS, *_RANGE),
        follows_variant=True,
        effort=3,
    ),
    _comparison(
        "compiled_loop",
        "compiled_loop",
        definition="Protocol 3",
        scope="runs of up to 100 messages under each built-in adversary",
        required=(*_STRIKES, *_SETTINGS, *_RANGE),
        follows_variant=True,
        effort=2,
    ),
    _comparison(
        "channels",
        "channels",
        definition="Protocol 3 with Lemma 6.5",
        scope="runs on real bits with n0 ≤ 8, against the spec and the messages channel",
        required=(*_STRIKES, "patterns struck", *_SETTINGS),
        effort=2,
    ),
)
