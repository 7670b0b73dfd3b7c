"""The proofs of Section 4, for every size. Their statements are in `core.statements.boosting`.

They start from the equations that the core reads from the spec's Protocol 2. `memories` proves that
each output agrees with its party's input, and has a confidence in [0, 1]. `iterations` proves Lemma
4.4, `failures` Lemma 4.5, and `votes` the count of votes in Theorem 4.3. `scaling` joins these into
the theorem, and `results` pairs each statement with its proof.
"""
