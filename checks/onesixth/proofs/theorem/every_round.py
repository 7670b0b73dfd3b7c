"""The facts of `round_steps`, proved on the spec's symbolic round and carried over to runs."""

from collections.abc import Callable, Iterable
from functools import partial

import z3

from onesixth.core.kernel import Formula, Theorem, prove
from onesixth.core.model.coins import RUN, STEP
from onesixth.core.model.face_value import face_value
from onesixth.core.model.inequalities import STATEMENTS
from onesixth.core.model.setting import any_size
from onesixth.core.model.transition import Transition
from onesixth.core.solver import UnprovedError
from onesixth.core.symbolic.terms import all_of, implies, lift
from onesixth.proofs import induction
from onesixth.proofs.evaluated import evaluated, prove_of_code
from onesixth.proofs.induction import any_round, in_any_round, remembered
from onesixth.proofs.round_lemmas import statement
from onesixth.proofs.theorem import round_steps as steps
from onesixth.proofs.theorem.charged_rounds import code_fits
from onesixth.proofs.theorem.round_steps import Allowances
from onesixth.proofs.theorem.runs import ROUNDS, SIDES, run_facts, run_view, sends, value, weight
from onesixth.proofs.theorem.views import CodeKind, RoundView, symbolic_view
from onesixth.proofs.trusting import axiom
from onesixth_spec.constants import Constants
from onesixth_spec.noiseless import Role
from onesixth_spec.readings import REPAIRED, Reading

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


def _whoever_sends(formula_for: Callable[[Role], Formula]) -> Formula:
    return z3.Implies(STEP >= 0, z3.And([z3.Implies(sends(r), formula_for(r)) for r in Role]))


def _in_a_run(fact: Fact, kind: CodeKind) -> Formula:
    """Only the symbolic round of an injective code assumes anything of the labels."""
    holds = _whoever_sends(lambda sender: fact(run_view(kind, sender)))
    is_covered = z3.And(STEP < ROUNDS, code_fits(kind))
    return z3.Implies(is_covered, holds) if kind is CodeKind.INJECTIVE else holds


def _symbolic(constants: Constants, kind: CodeKind, sender: Role) -> tuple[Transition, RoundView]:
    def build() -> tuple[Transition, RoundView]:
        general: Transition
        if kind is CodeKind.SENSITIVE:
            general = any_round(constants, REPAIRED, sender)
        else:
            general = Transition(constants, sender, injective=True)
        return general, symbolic_view(general, kind)

    key = ("view", constants, kind, sender)
    return remembered(key, partial(evaluated, f"{sender}-sends", build))


def _proved(name: str, fact: Fact, constants: Constants, kind: CodeKind) -> Theorem:
    rounds = (_symbolic(constants, kind, sender) for sender in Role)
    proofs = [in_any_round(name, general, fact(view)) for general, view in rounds]
    if kind is CodeKind.INJECTIVE:
        proofs.append(axiom(INJECTIVE_DECODING, z3.BoolVal(True)))
    return carried(_in_a_run(fact, kind), constants, proofs)


def lemma(claim: str, constants: Constants, reading: Reading) -> Theorem:
    """One of Lemmas 6.10 to 6.12, in the words of its own claim."""

    def stated(sender: Role) -> Formula:
        parts = STATEMENTS[claim](run_facts(sender), constants, reading)
        return z3.And([implies(all_of(*e.conditions), lift(e.value) >= e.bound) for e in parts])

    return carried(_whoever_sends(stated), constants, [statement(claim, constants, reading)])


def rises(
    constants: Constants, reading: Reading, kind: CodeKind, allowances: Allowances
) -> Theorem:
    """With its credit V rises in every round, the coin moves it little, and weights rise slowly."""
    key = (constants, reading, kind, allowances)
    return remembered(("rises", *key), partial(_rises, *key)).as_claim(RISE_CLAIMS[kind])


def _rises(
    constants: Constants, reading: Reading, kind: CodeKind, allowances: Allowances
) -> Theorem:
    def is_paid(view: RoundView, by_the_lemma: Formula = False) -> Formula:
        rising = steps.value_rises(view, constants, allowances.credit)
        return z3.And(
            z3.Or(by_the_lemma, rising),
            steps.coin_matters_little(view, allowances.gap),
            steps.weights_rise_slowly(view),
        )

    if kind is CodeKind.INJECTIVE:
        # Lemma 6.12 leaves out far more rounds than are charged here, so it is of no help.
        return _proved("the-round-is-paid-for", is_paid, constants, kind)
    away_from_s = lemma("lemma-6.12", constants, reading)
    try:
        same = _proved("the-value-is-the-potential", steps.value_is_the_potential, constants, kind)
    except UnprovedError:
        # A variant's own ρ or val may differ from the face value, which can rise all the same.
        return _proved("the-round-is-paid-for", is_paid, constants, kind)
    near_s = _proved("near-s", lambda view: is_paid(view, view.window_outside), constants, kind)
    return prove(
        "every-round-is-paid-for",
        _in_a_run(is_paid, kind),
        given=[any_size(constants)],
        by=[away_from_s, near_s, same, *(same.at((RUN, s), (STEP, STEP + 1)) for s in SIDES)],
    )


def opens_well(constants: Constants) -> Theorem:
    """V_0 is at least 0, and there is no weight."""
    return remembered(("opens-well", constants), partial(_opens_well, constants))


def _opens_well(constants: Constants) -> Theorem:
    def fact(figures: Callable[[Role], tuple[Formula, Formula]]) -> Formula:
        return z3.And([z3.And(lift(v) >= 0, lift(w) == 0) for v, w in map(figures, Role)])

    first = induction.opening(constants)
    setting = first.setting

    def on_the_spec(role: Role) -> tuple[Formula, Formula]:
        worth = partial(setting.number, face_value, setting.instance, first.moment, role)
        return setting.compute(worth), getattr(first.moment, role).guess.weight

    goal = evaluated("opening", partial(fact, on_the_spec))
    failures = setting.evaluator.failures
    proof = prove_of_code("opens-well", goal, given=first.given, failures=failures)
    in_a_run = fact(lambda role: (value[role](RUN, 0), weight[role](RUN, 0)))
    return carried(in_a_run, constants, [proof])
