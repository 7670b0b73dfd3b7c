"""Proofs written out, for someone to recheck without onesixth or Z3."""
