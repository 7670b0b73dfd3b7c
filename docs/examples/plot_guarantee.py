"""Draw the proved bound over the exact worst case: python plot_guarantee.py FILE.svg"""

import sys
from fractions import Fraction

import matplotlib
from matplotlib.figure import Figure

from onesixth import guarantee, solve

N0, EPSILON, ROUNDS = 4, "1/100", (96, 192)
BUDGETS = [Fraction(step, 192) for step in range(33)]

matplotlib.rcParams.update({"svg.fonttype": "none", "svg.hashsalt": "guarantee"})
exact = solve(n0=N0, epsilon=EPSILON, rounds=ROUNDS, objectives="wrong", budget=BUDGETS[-1])
figure = Figure(figsize=(6, 3.8), layout="constrained")
axes = figure.subplots()
for rounds, colour in zip(ROUNDS, ("#0072b2", "#d55e00"), strict=True):
    proved = [guarantee(n0=N0, epsilon=EPSILON, rounds=rounds, budget=each) for each in BUDGETS]
    bounds = [2 ** float(each.log2_failure) for each in proved]
    worst = [float(exact.curve(rounds).at(each)) for each in BUDGETS]
    axes.plot(BUDGETS, bounds, "--", color=colour, label=f"guarantee, K = {rounds}")
    axes.plot(BUDGETS, worst, color=colour, label=f"worst case, K = {rounds}")
axes.set_yscale("log", nonpositive="mask")
axes.set(
    title=f"Probability of a wrong output: n0 = {N0}, ε = {EPSILON}",
    xlabel="budget: the fraction of bits that may be flipped",
    xlim=(0, 1 / 6),
    ylim=(1e-12, 3),
)
figure.legend(loc="outside lower center", ncols=2, frameon=False)
figure.savefig(sys.argv[1], metadata={"Date": None, "Creator": None})
