"""Section 4 for every size, proved from the source of the spec's Protocol 2.

`runs` reads that source into equations, with the stand-ins of `transcripts` and `containers`.
From the equations, `memories` proves that outputs are consistent and confidences in range,
`iterations` proves Lemma 4.4, `failures` Lemma 4.5, and `votes` the count in Theorem 4.3.
`scaling` joins them, and `statements` lists the results.
"""
