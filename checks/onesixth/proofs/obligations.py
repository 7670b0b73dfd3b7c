"""Proof obligations: each is discharged by Z3, and only counts if its hypothesis can be met."""

import re
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

import z3
from attrs import frozen

from onesixth.evidence.claim import Finding, Verdict
from onesixth.files.writing import write_file


@frozen(eq=False)
class Obligation:
    """For all values of the free variables, the `hypothesis` terms imply the `conclusion`."""

    name: str
    hypothesis: Sequence[Any]
    conclusion: Any

    def counterexample_query(self) -> z3.Solver:
        return _solver(*self.hypothesis, z3.Not(self.conclusion))

    def twin_query(self) -> z3.Solver:
        """Satisfiable unless the hypothesis is empty."""
        return _solver(*self.hypothesis)


@frozen(eq=False)
class Proof:
    verdict: Verdict
    """`proved`, `vacuous` or `unknown`. A counter-model is no refutation until it has replayed."""
    obligations: int
    reason: str = ""
    counter_model: z3.ModelRef | None = None

    def finding(
        self, scope: str, assumptions: tuple[str, ...] = (), notes: tuple[str, ...] = ()
    ) -> Finding:
        reasons = (self.reason,) if self.reason else ()
        return Finding(self.verdict, scope, self.obligations, assumptions, notes=reasons + notes)


def _solver(*terms: Any) -> z3.Solver:
    solver = z3.Solver()
    solver.add(*terms)
    return solver


def discharge(obligations: Iterable[Obligation], smt2: Path | None = None) -> Proof:
    """Prove every obligation. With `smt2`, also write each query there, under its name."""
    listed = list(obligations)
    if smt2:
        for obligation in listed:
            export(obligation, smt2)
    for done, obligation in enumerate(listed):
        query = obligation.counterexample_query()
        answer = query.check()
        if answer == z3.sat:
            reason = f"the obligation {obligation.name} has a counter-model"
            return Proof(Verdict.UNKNOWN, done, reason, query.model())
        twin = obligation.twin_query().check()
        if twin == z3.unsat:
            return Proof(
                Verdict.VACUOUS, done, f"nothing meets the hypothesis of {obligation.name}"
            )
        if z3.unknown in (answer, twin):
            return Proof(Verdict.UNKNOWN, done, f"Z3 gave no answer on {obligation.name}")
    return Proof(Verdict.PROVED if listed else Verdict.VACUOUS, len(listed))


def export(obligation: Obligation, folder: Path) -> None:
    """`NAME.smt2` is unsatisfiable if the obligation holds, and `NAME.twin.smt2` satisfiable."""
    name = re.sub(r"[^\w.-]+", "-", obligation.name)
    queries = {"": obligation.counterexample_query(), ".twin": obligation.twin_query()}
    for suffix, query in queries.items():
        write_file(folder / f"{name}{suffix}.smt2", f"(set-logic ALL)\n{query.to_smt2()}")
