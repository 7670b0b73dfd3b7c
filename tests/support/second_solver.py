"""cvc5, on the files that `--smt2` writes."""

import pytest


def cvc5_answer(path, options=()):
    cvc5 = pytest.importorskip("cvc5")
    solver = cvc5.Solver(cvc5.TermManager())
    for name, value in {"tlimit-per": "300000", **dict(options)}.items():
        solver.setOption(name, value)
    parser, answer = cvc5.InputParser(solver), ""
    # Without the status line, which cvc5 would otherwise be told in advance.
    lines = [line for line in path.read_text().splitlines() if ":status" not in line]
    parser.setStringInput(cvc5.InputLanguage.SMT_LIB_2_6, "\n".join(lines), path.name)
    while not (command := parser.nextCommand()).isNull():
        answer += command.invoke(solver, parser.getSymbolManager())
    return answer.strip()


def assert_cvc5_confirms(paths, options=()):
    """Each obligation is unsatisfiable, and each twin satisfiable."""
    for path in paths:
        assert cvc5_answer(path, options) == ("sat" if ".twin" in path.name else "unsat"), path.name
