"""The comparison `party`: an implementation that keeps its own state, through whole runs."""
