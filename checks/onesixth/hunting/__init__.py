"""Searches for runs that break a lemma about one round."""
