"""Theorem 6.6, with the paper's constants and with sharper ones, and its bound on the coins."""

from functools import partial

from onesixth.core.promises import PROMISES
from onesixth.evidence.claim import Claim, Finding, Request, Verdict

_REPAIR = "the statement stands; its proof needs Lemmas 6.10 and 6.12 as repaired"


def _decide_scaling(claim_id: str, request: Request) -> Finding:
    from onesixth.claims.theorem_claims import decide_scaling

    return decide_scaling(claim_id, request)


def _decide_concentration(request: Request) -> Finding:
    from onesixth.claims.theorem_claims import decide_concentration

    return decide_concentration(request)


def _scaling_claim(claim_id: str, title: str, code: str) -> Claim:
    loss, spread = PROMISES[claim_id].loss, PROMISES[claim_id].spread
    return Claim(
        id=claim_id,
        title=title,
        hypothesis=f"the layered code is {code}, the binary code has the distances of Lemma 6.5, "
        "and the adversary sees each coin only once it has been tossed",
        conclusion=f"Protocol 3 is (1/6, {loss}ε, 2·exp(−εn0/{spread}))-scaling",
        check=partial(_decide_scaling, claim_id),
        expected=Verdict.PROVED,
        expected_printed=Verdict.UNKNOWN,
        repair=_REPAIR,
        follows_variant=True,
        only_if_named=True,
        effort=0.8,
        shares="rounds",
    )


CLAIMS = (
    Claim(
        id="concentration",
        title="An adaptive process rarely ends far below its start",
        hypothesis="a score does not fall in expectation at any of K coins, whose biases may "
        "depend on earlier coins; each coin's two sides are at most c apart; and 0 ≤ λ ≤ 1/c",
        conclusion="it ends t or more below its start with probability at most exp(−λt + Kλ²c²/4)",
        check=_decide_concentration,
        expected=Verdict.PROVED,
        effort=0.2,
    ),
    _scaling_claim("theorem-6.6", "Protocol 3 scales", "ε-sensitive"),
    _scaling_claim("theorem-6.6-sharp", "Protocol 3 scales, with sharper constants", "ε-sensitive"),
    _scaling_claim(
        "theorem-6.6-injective",
        "Protocol 3 scales, with an injective code",
        "injective",
    ),
)
