"""The facts of `round_steps`, proved on the spec's symbolic round and carried over to runs."""

from collections.abc import Callable, Iterable
from fractions import Fraction
from functools import cache, partial

import z3

from onesixth.proofs import induction
from onesixth.proofs.evaluated import evaluated, prove_of_code
from onesixth.proofs.induction import any_round, in_any_round, remembered
from onesixth.proofs.kernel import Formula, Theorem, axiom, prove
from onesixth.proofs.queries import UnprovedError
from onesixth.proofs.round_lemmas import statement
from onesixth.proofs.theorem import round_steps as steps
from onesixth.proofs.theorem.charged_rounds import code_fits
from onesixth.proofs.theorem.concentration import RUN, STEP, is_probability
from onesixth.proofs.theorem.round_steps import Allowances
from onesixth.proofs.theorem.runs import ROUNDS, potential, run_view, sends, weight
from onesixth.proofs.theorem.views import CodeKind, RoundView, symbolic_view
from onesixth.smt.any_round import AnyRound
from onesixth.smt.setting import any_size
from onesixth.symbolic.terms import lift
from onesixth_spec.constants import Constants
from onesixth_spec.noiseless import Role
from onesixth_spec.readings import Reading

CARRIED = (
    "A run of the spec is a function of one coin a round, and each of its moments and rounds is an "
    "instance of the symbolic one."
)
INJECTIVE_DECODING = (
    "With an injective code, CDec gives ⊥ or the head of the one edge that carries the word's last "
    "symbol."
)
RISE_CLAIMS = {
    CodeKind.SENSITIVE: "lemma-6.12-credited",
    CodeKind.INJECTIVE: "lemma-6.12-injective",
}

Fact = Callable[[RoundView], Formula]


def carried(
    formula: Formula, constants: Constants, because: list[Theorem], over: Iterable[Formula] = ()
) -> Theorem:
    """`formula` for every run, where `because` shows it of the spec's code on unknown values."""
    return axiom(CARRIED, z3.Implies(any_size(constants), formula), [RUN, STEP, *over], because)


def _during(kind: CodeKind) -> Formula:
    """The symbolic round of a sensitive code assumes nothing of the labels."""
    if kind is CodeKind.SENSITIVE:
        return STEP >= 0
    return z3.And(STEP >= 0, STEP < ROUNDS, code_fits(kind))


def _in_a_run(fact: Fact, kind: CodeKind) -> Formula:
    by_sender = [z3.Implies(sends(role), fact(run_view(kind, role))) for role in Role]
    return z3.Implies(_during(kind), z3.And(by_sender))


def _symbolic(
    constants: Constants, reading: Reading, kind: CodeKind, sender: Role
) -> tuple[AnyRound, RoundView]:
    def build() -> tuple[AnyRound, RoundView]:
        if kind is CodeKind.SENSITIVE:
            general = any_round(constants, reading, sender)
        else:
            general = AnyRound(constants, reading, sender, injective=True)
        return general, symbolic_view(general, kind)

    key = ("view", constants, reading, kind, sender)
    return remembered(key, partial(evaluated, f"{sender}-sends", build))


def _proved(
    name: str, fact: Fact, constants: Constants, reading: Reading, kind: CodeKind
) -> Theorem:
    rounds = (_symbolic(constants, reading, kind, sender) for sender in Role)
    proofs = [in_any_round(name, general, fact(view)) for general, view in rounds]
    if kind is CodeKind.INJECTIVE:
        proofs.append(axiom(INJECTIVE_DECODING, z3.BoolVal(True)))
    return carried(_in_a_run(fact, kind), constants, proofs)


def _lemma(claim: str, constants: Constants, reading: Reading) -> Theorem:
    fact = partial(steps.stated, claim=claim, constants=constants, reading=reading)
    proof = statement(claim, constants, reading)
    return carried(_in_a_run(fact, CodeKind.SENSITIVE), constants, [proof])


def rises(
    constants: Constants, reading: Reading, kind: CodeKind, allowances: Allowances
) -> Theorem:
    """With its credits Ψ rises in every round, and the coin moves it little."""
    key = ("rises", constants, reading, kind, allowances)
    return remembered(key, partial(_rises, *key[1:])).as_claim(RISE_CLAIMS[kind])


def _rises(
    constants: Constants, reading: Reading, kind: CodeKind, allowances: Allowances
) -> Theorem:
    proved = partial(_proved, constants=constants, reading=reading, kind=kind)
    rising = partial(steps.potential_rises, constants=constants, allowances=allowances)
    small = partial(steps.coin_matters_little, allowances=allowances)
    # With an injective code the credits are smaller than S would need, so Lemma 6.12 is no help.
    facts = [_lemma("lemma-6.12", constants, reading)] if kind is CodeKind.SENSITIVE else []

    def floor_rises(view: RoundView) -> Formula:
        reaches = steps.floor_rises(view, constants, allowances)
        return z3.Or(view.facts.window_outside, reaches) if kind is CodeKind.SENSITIVE else reaches

    facts.append(proved("the-coin-matters-little", small))
    try:
        holds = partial(steps.floor_holds, constants=constants, allowances=allowances)
        floors = [proved("the-floor-holds", holds), proved("the-floor-rises", floor_rises)]
        facts += [*floors, is_probability(), *_means(constants, kind, allowances)]
    except UnprovedError:
        # The floor has the shape of the paper's Ψ. A variant may need the slower, direct query.
        facts.append(proved("the-credited-potential-rises", rising))
    goal = _in_a_run(lambda view: z3.And(rising(view), small(view)), kind)
    return prove("every-round-is-paid-for", goal, given=[any_size(constants)], by=facts)


_MEAN_UNKNOWNS = z3.Reals("mean_p mean_up mean_down floor_up floor_down")


@cache
def _mean_above_floor() -> Theorem:
    p, up, down, floor_up, floor_down = _MEAN_UNKNOWNS
    mean = p * up + (1 - p) * down
    least = [
        z3.Implies(floor_down - floor_up >= d, mean >= floor_up + (1 - p) * d)
        for d in steps.FLOOR_DIFFERENCES
    ]
    given = [p >= 0, p <= 1, up >= floor_up, down >= floor_down]
    return prove("a-mean-is-above-its-floor", z3.And(least), given=given)


def _means(constants: Constants, kind: CodeKind, allowances: Allowances) -> list[Theorem]:
    def instance(view: RoundView, role: Role) -> Theorem:
        values = (
            view.heads.chance,
            *(steps.credited(side, role, allowances) for side in view.sides),
            *(steps.floor(view, side, role, constants) for side in view.sides),
        )
        return _mean_above_floor().at(*zip(_MEAN_UNKNOWNS, values, strict=True))

    return [instance(run_view(kind, sender), role) for sender in Role for role in Role]


def fixes_outputs(constants: Constants, reading: Reading, ceiling: Fraction) -> list[Theorem]:
    """Lemma 6.10, and the bound on Ψ − ψ that lets it speak of Ψ."""
    near = partial(steps.potential_stays_near_psi, ceiling=ceiling)
    prove_near = partial(_proved, "near-psi", near, constants, reading, CodeKind.SENSITIVE)
    return [
        _lemma("lemma-6.10", constants, reading),
        remembered(("near-psi", constants, reading, ceiling), prove_near),
    ]


def weights_rise_slowly(constants: Constants, reading: Reading) -> Theorem:
    fact = ("weights-rise-slowly", steps.weights_rise_slowly)
    proof = partial(_proved, *fact, constants, reading, CodeKind.SENSITIVE)
    return remembered((fact[0], constants, reading), proof)


def opens_well(constants: Constants, reading: Reading) -> Theorem:
    """Ψ_0 is at least 0, and there is no weight."""
    return remembered(("opens-well", constants, reading), partial(_opens_well, constants, reading))


def _opens_well(constants: Constants, reading: Reading) -> Theorem:
    def fact(figures: Callable[[Role], tuple[Formula, Formula]]) -> Formula:
        return z3.And([z3.And(lift(at) >= 0, lift(w) == 0) for at, w in map(figures, Role)])

    first = induction.opening(constants)

    def on_the_spec(role: Role) -> tuple[Formula, Formula]:
        return first.potential(reading, role), getattr(first.moment, role).guess.weight

    goal = evaluated("opening", partial(fact, on_the_spec))
    failures = first.setting.evaluator.failures
    proof = prove_of_code("opens-well", goal, given=first.given, failures=failures)
    in_a_run = fact(lambda role: (potential[role](RUN, 0), weight[role](RUN, 0)))
    return carried(in_a_run, constants, [proof])
