"""A whole run of the spec's own code from its first message, for a known n0 and ε.

Unlike the unknowns of a proof, these are exact: a model names a protocol, tokens and coins.
"""
