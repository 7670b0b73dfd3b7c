"""Writing a proof's queries as SMT-LIB, for another solver."""

import re
from pathlib import Path

import z3

from onesixth.core.solver import Query, new_solver
from onesixth.files.writing import write_file


def export(query: Query, folder: Path, prefix: str = "") -> None:
    """`NAME.smt2` is unsatisfiable if the query holds, and `NAME.twin.smt2` satisfiable."""
    name = re.sub(r"[^\w.-]+", "-", prefix + query.name)
    for suffix, doubt in {"": [z3.Not(query.conclusion)], ".twin": []}.items():
        solver = new_solver()
        solver.add(*query.hypothesis, *doubt)
        write_file(folder / f"{name}{suffix}.smt2", f"(set-logic ALL)\n{solver.to_smt2()}")
