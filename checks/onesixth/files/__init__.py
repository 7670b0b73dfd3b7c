"""The one way in which files and typed values are read and written."""
