"""The executable spec of "Efficient Interactive Coding Achieving Optimal Error Resilience Over
the Binary Channel" (Gupta and Zhang, arXiv 2207.01144).

Each module holds one concept, written to be read beside the paper. All arithmetic is exact.

A reading order, by section of the paper:

- Section 3, the model: `noiseless`, `padding`, `scaling` and `distribution`.
- Section 4, boosting: `boosting.parameters`, `boosting.intersection` and `boosting.protocol`.
  Nothing in Sections 5 and 6 depends on these.
- Section 5, layered codes: `layered`, `decoding` and `prefix_trees`.
- Section 6, the protocol: `symbols`, `transcript_graph`, `operations`, `ecc`, `received`,
  `constants` and then `protocol`, which is Protocol 3.
- Section 6.4, its analysis: `execution`, `bad_rounds`, `readings` and `potential`.

The rest can wait. `deficit` and `matches` decode as `decoding` does, only sooner. `labellings` and
`keyed` are particular layered codes. `concatenated_ecc` is an ECC for large alphabets, built on
`reed_solomon` and `finite_field`.
"""
