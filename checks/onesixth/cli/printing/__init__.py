"""What the commands print. `terminal` and `junit` are shared; the rest serve one command each."""
