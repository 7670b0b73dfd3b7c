"""Theorem 6.6 from end to end, as theorems of the kernel."""
