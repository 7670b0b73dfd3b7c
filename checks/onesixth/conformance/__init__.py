"""Differential tests of the spec against the implementation and against adapters."""
