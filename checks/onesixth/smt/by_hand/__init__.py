"""Protocol 3 and its potential as formulas, which also run on plain values for comparison."""
