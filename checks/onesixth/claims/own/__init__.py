"""Users' own claims: how they are stated, loaded from a file, checked and hunted."""
