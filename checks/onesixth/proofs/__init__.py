"""Proofs by Z3, which hold for every size."""
