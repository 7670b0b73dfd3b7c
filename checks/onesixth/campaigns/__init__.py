"""Long campaigns: a grid of simulations and hunts, whose results are stored as they finish."""
