"""Section 4: Protocol 2, and a tree-intersection protocol for it to run."""
