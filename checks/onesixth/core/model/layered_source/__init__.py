"""The spec's distances, encodings, CDec and set S, read from their source for every size."""
