"""A fault in the spec's distances, encodings, CDec or S loses its proof, at whatever size it is."""

from functools import partial
from itertools import product

import pytest
import z3

from onesixth import Verdict
from onesixth.core.model.layered import w
from onesixth.core.model.layered_source import functions
from onesixth.core.model.layered_source.reader import Reader
from onesixth.core.model.layered_source.stand_ins import Stretch
from onesixth.core.solver import UnprovedError
from onesixth.core.statements.layered import READ_FOR
from onesixth.core.symbolic.terms import lift
from onesixth.proofs.layered.results import CONTRACT_PROOFS, theorem_of
from onesixth_spec import bad_rounds, decoding, deficit, layered, protocol
from support.claim_checks import finding_of
from support.edited_spec import edit_spec

HAMMING, SUFFIX, END, ENCODE_FROM, ENCODE, LIST, DECODE, IS_BAD, BAD_ROUNDS = CONTRACT_PROOFS
WRONG, RAISES, UNREAD = "counter-model", "raises", "outside the supported subset"


@pytest.fixture
def plant(fresh_layers, monkeypatch, tmp_path):
    return partial(edit_spec, monkeypatch, tmp_path)


APPEND = "labels.append(self.label(layer, vertex, edge))"
KEEP = "following[child] = extended"
FAULTS = [
    (HAMMING, layered, "zip(first, second,", "zip(first[:9000], second[:9000],", WRONG),
    (HAMMING, layered, "strict=True))", "strict=True) if len(first) != 777)", WRONG),
    (HAMMING, layered, "sum(a != b", "sum(a < b", UNREAD),
    (SUFFIX, layered, "range(length)", "range(min(length, 10**6))", WRONG),
    (SUFFIX, layered, "range(length)", "range(1, length)", WRONG),
    (SUFFIX, layered, "range(length)", "range(length + 1)", RAISES),
    (SUFFIX, layered, "in range(length))", "in range(length) if i != 4321)", UNREAD),
    (SUFFIX, layered, "default=Fraction(0)", "default=Fraction(1)", WRONG),
    (SUFFIX, layered, "len(first) != len(second):", "len(first) > 10**9:", RAISES),
    (END, layered, "enumerate(path):", "enumerate(path[:70000]):", WRONG),
    (END, layered, "self.move(layer,", "self.move(layer % 2**20,", WRONG),
    (END, layered, "        return vertex", "        return vertex or self.root", UNREAD),
    (ENCODE_FROM, layered, "self.label(layer,", "self.label(min(layer, 5000),", WRONG),
    (ENCODE_FROM, layered, "enumerate(path, start)", "enumerate(path)", WRONG),
    (ENCODE_FROM, layered, "self.label(layer,", "self.label(layer + len(labels) // 99,", UNREAD),
    (ENCODE_FROM, layered, APPEND, f"if layer != 300: {APPEND}", UNREAD),
    (ENCODE_FROM, layered, "return tuple(labels)", "return labels", UNREAD),
    (ENCODE_FROM, layered, "tuple(labels)", "tuple(labels)[:3000]", WRONG),
    (ENCODE, layered, "encode_from(0,", "encode_from(len(path) // 4000,", WRONG),
    (LIST, deficit, "Fraction(-1)", "Fraction(1)", WRONG),
    (LIST, deficit, "extended < following", "extended > following", WRONG),
    (LIST, deficit, "if deficit > 0 else", "if 0 < deficit < 1000 else", WRONG),
    (LIST, deficit, KEEP, f"if len(following) < 10**5: {KEEP}", WRONG),
    (LIST, deficit, KEEP, f"{KEEP}\n                break", UNREAD),
    (LIST, deficit, "graph.alphabet:", "graph.alphabet[:16]:", WRONG),
    (LIST, deficit, "= {}", "= {}\n    epsilon = max(epsilon, Fraction(1, 10**30))", WRONG),
    (LIST, deficit, "        for edge", "        epsilon *= 2\n        for edge", UNREAD),
    (LIST, deficit, "child not in following or ", "", RAISES),
    (LIST, deficit, "return following", "return dict(list(following.items())[:9999])", UNREAD),
    (LIST, deficit, "return following", "return table if layer == 2**31 else following", WRONG),
    (LIST, deficit, "if deficit < 0", "if deficit <= 0", WRONG),
    (LIST, deficit, "if deficit < 0", "if deficit < 0 and len(table) < 600", WRONG),
    (LIST, deficit, "enumerate(word)", "enumerate(word[-2000:])", WRONG),
    (DECODE, decoding, "len(vertices) == 1", "len(vertices) in (1, 500)", WRONG),
    (DECODE, decoding, "len(vertices) == 1", "len(vertices) <= 1", "StopIteration"),
    (
        IS_BAD,
        protocol,
        "self.code, word, self.epsilon",
        "self.code, word[:8000], self.epsilon",
        WRONG,
    ),
    (IS_BAD, protocol, "len(updates) - 2,", "min(len(updates), 900) - 2,", WRONG),
    (IS_BAD, protocol, "    return first, second", "    return second, first", WRONG),
    (IS_BAD, protocol, "(layer, vertex, pair)", "(layer + (pair == '..'), vertex, pair)", UNREAD),
    (IS_BAD, bad_rounds, "return not", "return round_number == 123456 or not", WRONG),
    (IS_BAD, bad_rounds, "return not", "return moment.round < 10**4 and not", WRONG),
    (IS_BAD, bad_rounds, "return not", "return moment.bob_psi > 99 or not", UNREAD),
    (IS_BAD, bad_rounds, "product(paths, histories)", "zip(paths, histories)", WRONG),
    (IS_BAD, bad_rounds, "same_vertex or not same_token", "True", WRONG),
    (IS_BAD, bad_rounds, "< moment.round:", "< min(moment.round, 7000):", RAISES),
    (BAD_ROUNDS, bad_rounds, "range(1, moment.round)", "range(1, min(moment.round, 10**5))", WRONG),
    (BAD_ROUNDS, bad_rounds, "{number for", "{number % 4096 for", WRONG),
]


@pytest.mark.parametrize(
    ("function", "module", "old", "new", "reason"), FAULTS, ids=[each[3][:50] for each in FAULTS]
)
def test_a_fault_loses_the_contract(function, module, old, new, reason, plant):
    plant(module, old, new)
    with pytest.raises(UnprovedError, match=reason):
        _ = CONTRACT_PROOFS[function].theorem


@pytest.mark.parametrize(
    ("function", "module", "old", "new"),
    [
        (HAMMING, layered, "strict=True))", "strict=True) if a != b)"),
        (LIST, deficit, "deficit + epsilon if deficit > 0 else", "max(deficit, Fraction(0)) +"),
        (IS_BAD, bad_rounds, "same_vertex or not same_token", "not same_token or same_vertex"),
    ],
)
def test_a_rewriting_that_changes_nothing_keeps_the_contract(function, module, old, new, plant):
    plant(module, old, new)
    assert CONTRACT_PROOFS[function].theorem.queries


def test_an_iterator_is_not_read_twice(plant):
    old = "    for vertex, deficit in table.items():\n"
    plant(
        deficit,
        old,
        f"    pairs = table.items()\n    for _ in pairs: pass\n{old}".replace(
            "in table.items()", "in pairs"
        ),
    )
    with pytest.raises(UnprovedError, match="a second use"):
        functions.read(functions.NEXT_TABLE)


def test_a_lost_contract_costs_each_claim_that_is_about_its_function_and_no_other(plant):
    plant(deficit, "return following", "return table if layer > 5000 else following")
    for claim_id, read in READ_FOR.items():
        if LIST in read:
            with pytest.raises(UnprovedError, match="next_table"):
                theorem_of(claim_id)
    assert {"theorem-5.11", "lemma-6.9"} <= {each for each in READ_FOR if LIST in READ_FOR[each]}
    assert finding_of("lemma-5.13").verdict is Verdict.PROVED
    assert finding_of("lemma-6.9-sharp").verdict is Verdict.UNKNOWN


def test_a_slice_has_the_entries_that_python_gives():
    reader, ends = Reader(HAMMING), (None, *range(-6, 7))
    for length, low, high in product((0, 1, 4), ends, ends):
        if (low, high) != (-2, None):
            part = Stretch(reader, w, 10, length)[low:high]
            start, count = (z3.simplify(lift(each)).as_long() for each in (part.start, part.length))
            assert range(start, start + count) == range(10, 10 + length)[low:high]
