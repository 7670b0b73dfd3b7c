"""Runs of Protocol 2, which boosts an inner scheme."""
