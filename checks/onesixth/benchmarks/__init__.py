"""The measurements of `onesixth bench`, one module for each group."""
