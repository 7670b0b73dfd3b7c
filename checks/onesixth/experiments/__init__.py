"""Simulations, optimal adversaries, campaigns and benchmarks."""
