"""Lemmas 6.10 to 6.12 over one round, and the runs that witness against them."""
