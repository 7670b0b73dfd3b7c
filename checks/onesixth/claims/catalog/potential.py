"""The claims about the potential: Lemmas 6.10 to 6.12, and the steps of Φ."""

from functools import partial

from attrs import evolve

from onesixth.evidence.claim import Claim, Finding, Request, Severity, Verdict
from onesixth_spec.constants import PAPER, Constants


def _filled(conclusion: str, constants: Constants) -> str:
    """A conclusion with the constants that it is checked for."""
    costs = {"ε": constants.epsilon_cost, "α": constants.corruption_cost}
    less = {
        symbol: f"− {cost}{symbol}" if cost.denominator == 1 else f"− ({cost}){symbol}"
        for symbol, cost in costs.items()
    }
    return conclusion.format(
        gain=constants.gain, epsilon=less["ε"], alpha=less["α"], worth=constants.question_value
    ).replace("≥ − ", "≥ −")


def _decide(claim: str, conclusion: str, request: Request) -> Finding:
    from onesixth.claims.round_claims import decide

    return evolve(decide(claim, request), conclusion=_filled(conclusion, request.constants))


def _decide_steps(request: Request) -> Finding:
    from onesixth.claims.round_claims import decide_steps

    return decide_steps(request)


def _round_claim(
    id_: str,
    title: str,
    hypothesis: str,
    conclusion: str,
    repair: str = "",
    severity: Severity = Severity.SUBSTANTIVE,
    effort: float = 1,
) -> Claim:
    return Claim(
        id=id_,
        title=title,
        hypothesis=hypothesis,
        conclusion=_filled(conclusion, PAPER),
        check=partial(_decide, id_, conclusion),
        expected=Verdict.PROVED,
        expected_printed=Verdict.REFUTED if repair else Verdict.PROVED,
        repair=repair,
        severity=severity if repair else None,
        follows_variant=True,
        effort=effort,
        shares="rounds",
    )


_OUTSIDE = "round k is outside S"
_CLEAN_QUESTIONS = "take ρ as if a clean question always decoded (clean-questions)"
_BOTH_REPAIRS = (
    "val is 0 when both guesses are empty and the receiver's ρ is 1 (empty-guesses); "
    f"and {_CLEAN_QUESTIONS}"
)

CLAIMS = (
    _round_claim(
        "lemma-6.10",
        "ψ fixes the output",
        "a party's ψ is at least n0/2 (i), or at most n0/2 (ii)",
        "its guess is right with w ≥ ψ − n0/2 (i), or wrong with w ≤ n0/2 − ψ (ii)",
        repair="make the hypothesis of (ii) strict",
        severity=Severity.SLIP,
    ),
    _round_claim(
        "lemma-6.11.1",
        "A clean message does no harm",
        _OUTSIDE,
        "ρ ≥ 0, and a message that is interpreted correctly causes no bad update",
        repair=_CLEAN_QUESTIONS,
    ),
    _round_claim(
        "lemma-6.11.2", "Lost progress is paid for", _OUTSIDE, "E[Λ] − ρ ≥ {alpha} {epsilon}"
    ),
    _round_claim(
        "lemma-6.11.3",
        "A forgery is paid for",
        f"{_OUTSIDE}, and its message is interpreted as another one",
        "E[Λ] ≥ {gain} {alpha} {epsilon}",
    ),
    _round_claim(
        "lemma-6.11.4",
        "A question has worth for its sender",
        f"{_OUTSIDE}, and its message is a question",
        "the sender's val plus the receiver's ρ is at least {worth}",
        repair=_CLEAN_QUESTIONS,
    ),
    _round_claim(
        "lemma-6.11.5",
        "A question has worth for its receiver",
        f"{_OUTSIDE}, and its message is a question",
        "the receiver's val plus its ρ is at least {worth}",
        repair=_CLEAN_QUESTIONS,
    ),
    _round_claim(
        "lemma-6.12",
        "The potential rises",
        "rounds k − 1, k and k + 1 are outside S, and a share α of message k is flipped",
        "E[Ψ_k − Ψ_(k−1)] ≥ {gain} {epsilon} {alpha}, for Ψ^A and for Ψ^B",
        repair=_BOTH_REPAIRS,
        effort=6,
    ),
    Claim(
        id="theorem-6.6-steps",
        title="Φ has the steps that Azuma's inequality needs",
        hypothesis="any round of Protocol 3, in S or not",
        conclusion="Φ moves by less than 20, and does not fall in expectation",
        check=_decide_steps,
        expected=Verdict.PROVED,
        expected_printed=Verdict.REFUTED,
        repair="those of Lemma 6.12",
        severity=Severity.PROOF_GAP,
        effort=3,
        shares="rounds",
    ),
)
