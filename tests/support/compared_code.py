"""Comparing a user's code with CPython, with no proof before it."""

from textwrap import dedent

import pytest

from onesixth.agreement.comparison import compared
from onesixth.agreement.uses import Use
from onesixth.claims.own.loading import load_claims
from onesixth.claims.own.stating import step_property
from onesixth.core.model.any_round import AnyRound
from onesixth.core.model.any_step import step_terms
from onesixth.core.model.transition import Transition
from onesixth.core.solver import UnprovedError
from onesixth.proofs.invariant import PARTS
from onesixth.variants.argument import variant_constants
from onesixth_spec.constants import PAPER
from onesixth_spec.noiseless import Role
from onesixth_spec.readings import REPAIRED
from support.variant_files import written

IMPORTS = """\
import dataclasses, enum, functools, typing; from fractions import Fraction; import onesixth
from attrs import evolve; from onesixth_spec import operations, potential, protocol, received
"""
"""Two lines."""


def variant_file(folder, text):
    return written(folder, IMPORTS + dedent(text).lstrip("\n"), "mine.py")


def claim_file(folder, text, options=""):
    """`text` defines `holds`."""
    stating = f"claim = onesixth.step_claim('mine', prove=True, rounds=1{options})(holds)\n"
    return variant_file(folder, dedent(text) + stating)


def variant_agreement(path, senders=Role):
    variant = variant_constants(path, python=True)
    rounds = (
        AnyRound(variant, REPAIRED, sender, parts=PARTS)
        if {"val", "rho"} & set(variant.replaced)
        else Transition(variant, sender, True, PARTS)
        for sender in senders
    )
    return compared([Use(each) for each in rounds], seed=0)


def claim_agreement(path):
    own = step_property(load_claims(path)[0]).own
    rounds = [Transition(PAPER, sender, True, PARTS) for sender in Role]
    for each in rounds:
        step_terms(each, own.given, own.conclusion)
    return compared([Use(each) for each in rounds], seed=0)


def veto_of(compare, path):
    with pytest.raises(UnprovedError) as raised:
        compare(path)
    return raised.value.failure
