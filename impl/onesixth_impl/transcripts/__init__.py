"""Transcripts as nodes of a trie, and the operations on them (Section 6.1)."""
