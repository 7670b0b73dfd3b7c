"""Protocol 3: its decisions, one party, and the engine that holds both."""
