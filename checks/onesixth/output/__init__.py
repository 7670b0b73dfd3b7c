"""Results as terminal text, JUnit, Markdown, LaTeX, plots and HTML."""
