"""The same behaviour as the spec, written apart from it and for speed."""
