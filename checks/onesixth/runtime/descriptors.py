"""File descriptors: the three standard ones, and how many more there are to be had."""

import os
import sys

_FOR_EACH_WORKER = 3
_SPARE = 16
"""Descriptors kept free for a worker that is starting, and for the files that the work opens."""


def fill_standard_descriptors() -> None:
    """Put the null device on any of 0, 1 and 2 that is closed, or a pipe would be given it."""
    while (descriptor := os.open(os.devnull, os.O_RDWR)) <= 2:
        os.set_inheritable(descriptor, True)
    os.close(descriptor)


def affordable_workers(wanted: int) -> int:
    """`wanted`, or fewer if the limit on open files allows only fewer, but at least one."""
    if sys.platform == "win32":
        return wanted
    import resource

    limit, _ = resource.getrlimit(resource.RLIMIT_NOFILE)
    if limit == resource.RLIM_INFINITY:
        return wanted
    in_use = len(os.listdir("/dev/fd")) if os.path.isdir("/dev/fd") else 0
    return max(1, min(wanted, (limit - in_use - _SPARE) // _FOR_EACH_WORKER))
