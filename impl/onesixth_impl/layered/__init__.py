"""Layered codes and their decoders (Section 5)."""
