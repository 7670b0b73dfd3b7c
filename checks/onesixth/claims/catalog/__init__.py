"""The built-in claims. Each module here has a tuple `CLAIMS`."""
