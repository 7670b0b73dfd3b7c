"""What happens to a message on its way, and the compiled loops that play whole runs."""
