"""Runs Python source on values that are not known, and gives the result as Z3 terms.

Known values are computed as Python would. At a branch on an unknown condition both sides are run,
and their results are merged where they join. Nothing here knows about the protocol.
"""
