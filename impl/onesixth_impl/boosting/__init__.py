"""Protocol 2, with polylogarithmic work for each query of a tree and each edge added to it."""
