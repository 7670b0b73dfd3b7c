import os
import subprocess
import sys
from functools import cache

import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=50,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("seeded")

# Hundreds of processes are started. Let them cache their bytecode, as a user's would.
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)


@pytest.fixture
def fresh_proofs(monkeypatch):
    """For a test that patches the spec: it neither uses nor spoils the other tests' proofs."""
    from onesixth.proofs import variant_proofs

    own = cache(variant_proofs._proofs_for.__wrapped__)
    monkeypatch.setattr(variant_proofs, "_proofs_for", own)


@pytest.fixture
def fresh_layers():
    """The same, for the reading of the spec's layered codes and the comparisons with it."""
    from onesixth.core.model.layered_source.functions import read
    from onesixth.proofs.layered.results import drawn_disagreement

    def forget():
        read.cache_clear()
        drawn_disagreement.cache_clear()

    forget()
    yield
    forget()


@pytest.fixture
def cli(tmp_path):
    """Runs `onesixth` in a new process, in the test's own folder."""

    def run(*arguments, stdin=None, env=None):
        return subprocess.run(
            [sys.executable, "-m", "onesixth", *map(str, arguments)],
            cwd=tmp_path,
            input=stdin,
            env={**os.environ, **(env or {})},
            capture_output=True,
            encoding="utf-8",
            check=False,
        )

    return run
