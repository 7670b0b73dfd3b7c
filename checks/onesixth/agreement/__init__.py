"""CPython's word on a proof about a user's code. It can veto a proof, and cannot make one."""
