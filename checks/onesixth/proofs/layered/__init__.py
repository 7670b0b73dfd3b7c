"""The proofs of Section 5 and Lemma 6.9, for every layered graph, code and word.

`core.model.layered` has the paper's definitions, and `core.statements.layered` the claims.
`comparisons` tests the definitions against the spec, and `results` hands out the theorems.
"""
