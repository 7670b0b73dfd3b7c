import io
import pickle

from numba import njit

from onesixth.claims import runner
from onesixth.evidence.claim import Request
from onesixth.runtime import worker_process
from onesixth.runtime.worker_process import Reply


def test_a_worker_that_checks_the_implementation_stops_its_clock_to_compile(monkeypatch):
    runner._check_one("impl-suffix-distance", Request(), ())
    monkeypatch.setattr(worker_process, "_replies", sent := io.BytesIO())
    assert njit(lambda: 1)() == 1
    pause = pickle.dumps((Reply.PAUSED, None)) + pickle.dumps((Reply.RESUMED, None))
    assert sent.getvalue().startswith(pause)
