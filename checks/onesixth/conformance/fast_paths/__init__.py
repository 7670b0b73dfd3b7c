"""Comparisons of the spec with the implementation's fast paths, which no adapter can express."""

COMPARISONS = ()
