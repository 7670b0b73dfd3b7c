"""The attacks that `resilience` finds: a table of moves that keeps a party from the truth."""
