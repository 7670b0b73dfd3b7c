"""Work for isolated processes to do, and ways to watch those processes."""

import os
import subprocess
import sys
import time
from pathlib import Path

from onesixth.errors import InputError
from onesixth.runtime.worker_process import off_the_clock

TESTS = str(Path(__file__).parents[1])


def wait_until(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.02)
    return value


def is_running(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[0] != "Z"
    except (FileNotFoundError, ProcessLookupError):
        return False


def recorded_pids(path):
    text = wait_until(lambda: path.exists() and path.read_text())
    return [int(pid) for pid in text.split()]


def hang(path):
    """Start a child, record both ids, and then never let another thread run."""
    child = subprocess.Popen([sys.executable, "-c", "import time; time.sleep(300)"])
    path.write_text(f"{os.getpid()} {child.pid}")
    sys.setswitchinterval(1000)
    while True:
        pass


def refuse():
    raise InputError("no such thing")


def chatter():
    print("noise")
    return sys.stdin.read()


def unpicklable():
    return lambda: None


def nap(unclocked, clocked):
    with off_the_clock(), off_the_clock():
        time.sleep(unclocked)
    time.sleep(clocked)
    return "rested"
