"""Section 5 and Lemma 6.9, proved for every layered graph, code and word.

`vocabulary` states the paper's definitions, `spec_agreement` compares them with the spec, and
`results` hands out the finished theorems. The other modules are the proofs.
"""
