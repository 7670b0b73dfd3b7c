"""Records of runs, and their replay on the spec."""
