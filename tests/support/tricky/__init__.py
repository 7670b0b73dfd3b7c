"""Programs that are easy to misread, by kind.

`READ` must give what Python gives. `REFUSED` must leave the subset, at the line marked `# here`.
"""
