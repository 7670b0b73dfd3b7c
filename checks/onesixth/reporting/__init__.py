"""The report for a referee: one HTML page, its plots, and the verdict table for a manuscript."""
