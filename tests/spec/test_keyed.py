from collections import Counter
from itertools import product

import pytest

from onesixth_spec.keyed import KeyedCode
from onesixth_spec.symbols import EDGES


def edges(longest):
    transcripts = ["".join(b) for size in range(longest + 1) for b in product("01", repeat=size)]
    return list(product(transcripts, EDGES))


@pytest.mark.parametrize("n0", [2, 3, 4])
def test_each_layer_has_its_own_permutation_which_fixes_zero(n0):
    code, numbers = KeyedCode(5, n0, 3), range(2 ** (n0 + 3))
    layers = [[code.permute(layer, number) for number in numbers] for layer in range(3)]
    assert all(sorted(values) == list(numbers) and values[0] == 0 for values in layers)
    assert layers[0] != layers[1] != layers[2]
    assert [code.unpermute(2, value) for value in layers[2]] == list(numbers)


@pytest.mark.parametrize(("bits", "layer"), list(product([1, 4, 7, 9], [0, 2, 9])))
def test_preimages_are_exactly_the_edges_with_the_label(bits, layer):
    code = KeyedCode(9, 4, bits)
    for symbol in range(-1, 2**bits + 1):
        labelled = [edge for edge in edges(min(layer, 4)) if code.label(layer, *edge) == symbol]
        assert sorted(code.preimages(layer, symbol)) == sorted(labelled)


@pytest.mark.parametrize(("bits", "most"), [(7, 1), (20, 1), (5, 4)])
def test_how_many_edges_share_a_label(bits, most):
    code = KeyedCode(1, 4, bits)
    assert max(Counter(code.label(6, *edge) for edge in edges(4)).values()) == most


def test_long_transcripts_invert():
    code, transcript = KeyedCode(3, 500, 503), "10" * 250
    assert code.preimages(700, code.label(700, transcript, "<")) == [(transcript, "<")]
