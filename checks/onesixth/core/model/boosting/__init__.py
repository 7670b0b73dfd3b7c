"""Protocol 2 as formulas, for every size.

`runs` reads the spec's source into equations. For that, the stand-ins of `transcripts` and
`containers` take the place of strings, sets and dictionaries. `clauses` reads Definition 4.2, and
`sizes` reads the paper's ℓ and β. `events` defines what Lemmas 4.4 and 4.5 speak of.
"""
