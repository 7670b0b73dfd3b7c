import pytest

from onesixth.errors import TimedOutError
from onesixth.runtime.compilation import compile_off_the_clock
from onesixth.runtime.workers import Worker
from support.slow_compiling import compile_for_three_seconds, import_numba


@pytest.mark.slow
def test_compiling_does_not_use_up_a_time_out():
    with Worker(import_numba) as worker:
        with pytest.raises(TimedOutError):
            worker.call(compile_for_three_seconds, timeout=2)
        worker.call(compile_off_the_clock)
        assert worker.call(compile_for_three_seconds, timeout=2) == 1
