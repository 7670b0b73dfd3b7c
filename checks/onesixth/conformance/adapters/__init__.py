"""The adapter protocol: its requests and results, and both ends of the conversation."""
