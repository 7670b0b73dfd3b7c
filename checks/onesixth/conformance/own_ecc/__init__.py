"""An adapter's own ECC: its codewords against Lemma 6.5, and its decoder against brute force."""
