"""Runs of the fast implementation against an adversary."""
