"""Lemma 6.12 for every round, in S or not, as the proof of Theorem 6.6 needs it."""

from functools import partial

from onesixth.core.promises import CREDITS, GAP, CodeKind
from onesixth.evidence.claim import Claim, Finding, Request, Verdict


def _decide_rise(code: CodeKind, request: Request) -> Finding:
    from onesixth.claims.theorem_claims import decide_rise

    return decide_rise(code, request)


CLAIMS = (
    Claim(
        id="lemma-6.12-credited",
        title="The potential rises in every round, with a small credit for S",
        hypothesis="any round k, with a share α of its message flipped; V is Ψ at "
        "face value, and equals it outside S",
        conclusion=f"with {CREDITS[CodeKind.SENSITIVE]} added if k is in S, "
        f"E[V_k − V_(k−1)] ≥ 1/2 − 3ε − 3α, and the coin's two sides are at most {GAP} apart",
        check=partial(_decide_rise, CodeKind.SENSITIVE),
        expected=Verdict.PROVED,
        expected_printed=Verdict.UNKNOWN,
        repair="take Ψ as repaired for Lemma 6.12",
        effort=0.9,
        shares="rounds",
    ),
    Claim(
        id="lemma-6.12-injective",
        title="With an injective code, only a token that does not decode costs potential",
        hypothesis="the layered code is injective; any round k, with a share α of its message "
        "flipped; V is Ψ at face value",
        conclusion=f"with {CREDITS[CodeKind.INJECTIVE]} added if the sender's token arrives and "
        "does not decode, E[V_k − V_(k−1)] ≥ 1/2 − 3ε − 3α, and the coin's two sides are at most "
        f"{GAP} apart",
        check=partial(_decide_rise, CodeKind.INJECTIVE),
        expected=Verdict.PROVED,
        effort=0.9,
        shares="rounds",
    ),
)
