"""Variants of Protocol 3, as users give them."""
