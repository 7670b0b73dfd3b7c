"""The executable spec of "Efficient Interactive Coding Achieving Optimal Error Resilience Over
the Binary Channel" (Gupta and Zhang, arXiv 2207.01144).

Each module holds one concept, written to be read beside the paper. All arithmetic is exact.
"""
