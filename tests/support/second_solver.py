"""cvc5, with its strict parser, on the files that `--smt2` writes."""

import pytest

from onesixth.certificates.contents import query_files
from onesixth.certificates.verify import decide


def cvc5_answer(text):
    pytest.importorskip("cvc5")
    answer, _ = decide(text)
    return answer


def assert_cvc5_confirms(queries):
    """Each query is unsatisfiable, and its twin satisfiable."""
    files = query_files("claim", list(dict.fromkeys(queries)))
    assert files
    for text, name in {text: name for name, text in files.items()}.items():
        assert cvc5_answer(text) == ("sat" if ".twin" in name else "unsat"), name
