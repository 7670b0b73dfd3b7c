"""Z3 encodings of the protocol, for proofs and for hunts."""
