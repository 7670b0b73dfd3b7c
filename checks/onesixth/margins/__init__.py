"""How much corruption a protocol survives: a proved potential below, and an attack above."""
