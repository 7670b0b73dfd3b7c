"""The hunt for a user's claim about one step."""

from pathlib import Path

from attrs import evolve

from onesixth.claims.own.stating import step_property
from onesixth.claims.own_proofs import decide
from onesixth.claims.registry import all_claims, find_claim
from onesixth.errors import InputError
from onesixth.evidence.claim import Finding, Request
from onesixth.hunting.hint import Hint
from onesixth.hunting.step_hunt import find_step
from onesixth.hunting.target import HuntTarget


def hunt_own_claim(target: HuntTarget, files: tuple[Path, ...], *, size_first: bool) -> Finding:
    """Decide it for every size. With `size_first`, look for a witness of the target's size first.

    This runs the files, so it belongs in a worker. `details["claim"]` has the claim's full id.
    """
    claim = find_claim(target.claim, all_claims(files))
    if (stated := step_property(claim)) is None:
        raise InputError(
            f"{claim.id} cannot be hunted, since it is no step claim; use `onesixth check`"
        )
    request = Request(reading=target.reading, constants=target.constants, seed=target.seed)
    step = None
    if size_first:
        step = find_step(
            stated.breaks,
            target.constants,
            [Hint(n0=target.n0, epsilon=target.epsilon)],
            seed=target.seed,
            most_rounds=target.rounds,
            exact_size=True,
        )
    finding = decide(stated, request) if step is None else stated.refuted(step, request)
    return evolve(finding, details={**finding.details, "claim": claim.id})
