"""Worker processes, forks, and running users' code."""
