"""Mutation testing: how many planted faults the comparisons catch."""
