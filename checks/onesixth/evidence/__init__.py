"""Claims, verdicts, witnesses and stories as types, and the shrinking of failures."""
