"""Theorem 3.2, which the paper takes from earlier work."""

from onesixth.evidence.claim import Claim, Finding, Verdict

CLAIMS = (
    Claim(
        id="theorem-3.2",
        title="No scheme tolerates 1/6 of the bits flipped",
        hypothesis="a non-adaptive protocol over the binary channel computes a certain function",
        conclusion="some attack on 1/6 of its bits makes it fail with probability at least 1/2",
        check=lambda _request: Finding(
            Verdict.CITED, "from Efremenko, Gelles and Haeupler; not checked here"
        ),
        expected=Verdict.CITED,
        effort=0,
    ),
)
