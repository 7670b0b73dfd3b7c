"""Self-contained counterexamples, and their replay on the spec."""
