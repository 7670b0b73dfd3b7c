"""Replay of any witness or trace, on the spec and without a solver."""

from collections.abc import Callable, Iterable, Mapping
from os import PathLike

from onesixth.core.variants.applying import applied
from onesixth.core.variants.python import StampedConstants, variant_in_force
from onesixth.errors import InputError
from onesixth.evidence.claim import Claim
from onesixth.evidence.story import Story
from onesixth.evidence.witness import FORMAT
from onesixth.files.arguments import checked_path, claim_paths
from onesixth.files.documents import read_json
from onesixth.files.located import Located
from onesixth.files.variant import describe_constants, read_constants, read_recorded_constants
from onesixth.files.writing import jsonable
from onesixth.runtime.time_limit import time_limit
from onesixth.variants.argument import VariantChoice, variant_constants
from onesixth_spec.constants import PAPER, Constants

_KINDS = ("run", "instance", "disagreement", "trace")


def replay(
    witness: str | PathLike[str] | Mapping[str, object],
    *,
    claim_files: Iterable[str | PathLike[str]] = (),
    claim: Claim | None = None,
    variant: VariantChoice = None,
    progress: Callable[[int, int], None] | None = None,
    timeout: float | None = None,
) -> Story:
    """Recompute a witness or a trace, and tell its story. No code is ever taken from it.

    Args:
        witness: Its file, or its parsed JSON.
        claim_files: The file that states the claim, for a witness against a claim of your own.
        claim: In place of that file, what `step_claim` or `code_claim` returned.
        variant: The Python variant that it was made under, if any. Its digest must be the
            recorded one. Changed constants are stored whole, and need not be given.
        progress: Is told how many of a trace's messages are done, and their total.
        timeout: The seconds for which a call of your Python files may run. The default is 600.
    """
    node = (
        Located(jsonable(witness), "witness")
        if isinstance(witness, Mapping)
        else read_json(checked_path(witness, "witness"))
    )
    node.format_number(FORMAT)
    kind, files = node.field("kind").choice(_KINDS), claim_paths(claim_files)
    if claim is not None:
        from onesixth.claims.own.objects import names_and_files

        _, files = names_and_files([claim], files)
    with time_limit(timeout), applied(_rules_for(node, variant)):
        # Each kind's code loads on demand, as some of it is heavy.
        match kind:
            case "run":
                from onesixth.rounds import story

                return story.replay(node)
            case "instance":
                from onesixth.claims import replay_instance

                return replay_instance.replay(node, files)
            case "disagreement":
                from onesixth.conformance import disagreement

                return disagreement.replay(node)
            case _:
                from onesixth.simulation.traces import replay as traces

                return traces.replay(node, progress)


def _stored_variant(node: Located) -> Located | None:
    instance = node.peek("instance")
    holder = instance if instance and isinstance(instance.value, dict) else node
    return holder.peek("constants") or holder.peek("variant")


def _rules_for(node: Located, variant: VariantChoice) -> Constants:
    """A file is replayed under the rules that it was made under, or not at all."""
    stored = _stored_variant(node)
    recorded = read_recorded_constants(stored) if stored else PAPER
    is_stamped = isinstance(recorded, StampedConstants)
    if variant is None:
        return (variant_in_force.get() or PAPER) if is_stamped else PAPER
    given = variant_constants(variant, python=True)
    if stored is None:
        return PAPER
    if is_stamped:
        with applied(given):
            recorded = read_constants(stored)
    if given != recorded:
        raise InputError(
            f"{node.source}: was made under {describe_constants(recorded)}, and not under "
            f"{describe_constants(given)}; leave the variant out"
        )
    return given
