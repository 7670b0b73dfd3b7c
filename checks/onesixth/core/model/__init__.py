"""The spec's own code, evaluated on unknown protocols, codes, states and words.

No rule of Protocol 3 is written here. These modules supply the unknowns, and what is true of them.
"""
