"""A task for a worker, which cannot import a test's own module."""

from onesixth.runtime.user_code import load_file


def python_text(path):
    return load_file(path).sources.text
