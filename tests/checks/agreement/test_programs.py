from fractions import Fraction
from itertools import product

import z3

from onesixth.agreement.programs import INPUT, Program
from onesixth.core.symbolic.terms import lift, value_in


def test_a_program_computes_what_z3_does():
    (a, b), q = z3.Ints("a b"), z3.Real("q")
    terms = [a / b, a % b, a * b - a + 3, -a, z3.ToInt(q), q / b, z3.If(a < b, q, a)]
    terms += [z3.Implies(a >= 0, b > 0), z3.Or(a != b, z3.And(q <= a, z3.Not(q == 0)))]
    program = Program(lambda name: (lambda given: given[name], [INPUT]), lambda _value: None)
    place = program.place(terms)
    for values in product((-7, 0, 2), (-3, 2), (Fraction(-5, 2), Fraction(1, 3))):
        solver = z3.SimpleSolver()
        solver.add(*(x == lift(value) for x, value in zip((a, b, q), values, strict=True)))
        assert solver.check() == z3.sat
        wanted = [value_in(solver.model(), term) for term in terms]
        assert program.run(dict(zip("abq", values, strict=True)))[place] == wanted
