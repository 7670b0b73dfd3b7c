"""How a variant's rules take the place of the spec's, in a run and in a proof alike."""
