"""Putting a Python variant's rules in the place of the spec's, for the length of a block."""

import sys
import threading
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, nullcontext
from typing import Any

from onesixth.core.variants.python import PythonVariant, StampedConstants, variant_in_force
from onesixth.core.variants.rules import RULES
from onesixth_spec.constants import Constants

_PACKAGES = ("onesixth", "onesixth_spec")

_turn = threading.RLock()
"""The spec's modules are shared, so threads take turns to change them."""
_papers: dict[str, object] = {}
"""The spec's own functions, for as long as one of them is replaced."""


@contextmanager
def applied(constants: Constants) -> Iterator[None]:
    """Make the spec, and the harness's calls of it, follow the rules of `constants`.

    Plain constants have the paper's rules, so for them nothing changes except inside the block of
    a Python variant. A rule that is kept in a table or a default argument is not reached.
    """
    if isinstance(constants, StampedConstants) and not isinstance(constants, PythonVariant):
        raise constants.stamp.missing()
    wanted = constants if isinstance(constants, PythonVariant) else None
    outer = variant_in_force.get()
    if wanted is None:
        is_in_force = not _papers
    else:
        is_in_force = isinstance(outer, PythonVariant) and wanted.code is outer.code
    if is_in_force:
        yield
    else:
        with _turn, _in_force(wanted):
            yield


@contextmanager
def _in_force(variant: PythonVariant | None) -> Iterator[None]:
    before = _in_the_spec()
    is_outermost = not _papers
    if is_outermost:
        _papers.update(before)
    rules: Mapping[str, object] = variant.code.rules if variant else {}
    during = {name: rules.get(name, papers) for name, papers in _papers.items()}
    token = variant_in_force.set(variant)
    try:
        _rebind(_own_namespaces(), before, during)
        with variant.code.running() if variant else nullcontext():
            yield
    finally:
        # Looked for again, since a module that was first imported in the block took a replacement.
        _rebind(_own_namespaces(), during, before)
        variant_in_force.reset(token)
        if is_outermost:
            _papers.clear()


@contextmanager
def followed_by(namespaces: list[dict[str, Any]]) -> Iterator[None]:
    """Extend the variant in force to users' modules that imported the spec's rules."""
    papers = dict(_papers)
    current = _in_the_spec() if papers else {}
    _rebind(namespaces, papers, current)
    try:
        yield
    finally:
        _rebind(namespaces, current, papers)


def _in_the_spec() -> dict[str, object]:
    """What each rule's home now holds for it."""
    housed = ((name, rule) for name, rule in RULES.items() if rule.home)
    return {name: getattr(rule.home, rule.in_spec or name) for name, rule in housed}


def _own_namespaces() -> list[dict[str, Any]]:
    modules = sys.modules.copy().items()
    return [vars(module) for name, module in modules if name.partition(".")[0] in _PACKAGES]


def _rebind(
    namespaces: list[dict[str, Any]], old: Mapping[str, object], new: Mapping[str, object]
) -> None:
    """By identity and not by name, so that `import ... as` is followed too."""
    changes = {id(old[name]): new[name] for name in old if old[name] is not new[name]}
    for namespace in namespaces if changes else ():
        namespace.update({k: changes[id(v)] for k, v in namespace.items() if id(v) in changes})
