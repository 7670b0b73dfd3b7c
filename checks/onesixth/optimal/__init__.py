"""The optimal adaptive adversary: Protocol 3 under a budget as a Markov decision process."""
