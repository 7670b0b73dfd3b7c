"""Measurements of whether a scheme is scaling (Definition 4.2)."""
