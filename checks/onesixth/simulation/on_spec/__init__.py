"""Runs carried by the spec, for Python variants, whose rules the compiled engine lacks."""
