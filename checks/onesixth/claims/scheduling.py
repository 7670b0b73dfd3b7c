"""Which worker checks which claim, and when."""

from collections.abc import Iterable
from pathlib import Path

from attrs import field, frozen

from onesixth.evidence.claim import Claim, Request


@frozen
class Job:
    """One claim in one reading."""

    claim: Claim = field(eq=lambda claim: claim.id)
    request: Request
    files: tuple[Path, ...] = ()
    """Those that the worker must load to find the claim."""


def in_groups(jobs: Iterable[Job]) -> list[list[Job]]:
    """The jobs that share work together, and the longest first, so that no core is left idle."""
    groups: dict[tuple[str, str] | Job, list[Job]] = {}
    for job in sorted(dict.fromkeys(jobs), key=lambda job: -job.claim.effort):
        # The two readings have little in common, and apart they keep two cores busy.
        key = (job.claim.shares, job.request.reading.name) if job.claim.shares else job
        groups.setdefault(key, []).append(job)
    return sorted(groups.values(), key=lambda group: -sum(job.claim.effort for job in group))
