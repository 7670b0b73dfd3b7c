"""An adapter's own ECC, which here is a Hadamard code with one fault at a time."""

import json
from fractions import Fraction
from itertools import product

import pytest

from onesixth.claims.replay import replay
from onesixth.conformance.adapters.sides import SIDES, built_in_side
from onesixth.conformance.comparison import Trial, run_comparison
from onesixth.conformance.diffing import diff
from onesixth.conformance.own_ecc.comparison import ecc_comparisons
from onesixth.conformance.saved import RETRIED


class Hadamard:
    SIZE = 4
    COPIES = (("0", "000"), ("1", "011"), ("<", "101"), ("?", "110"))

    def ecc_codes(self):
        return [{"size": self.SIZE, "epsilon": "1/12"}]

    def number(self, token):
        return token[0] * self.SIZE + token[1]

    def ecc_encode(self, message, **_code):
        number = self.number(message["token"])
        row = [(number & at).bit_count() for at in range(self.SIZE**2)]
        copies = dict(self.COPIES)[message["delta"]]
        return "".join(str((bit + int(inverted)) % 2) for inverted in copies for bit in row)

    def measured(self, word, token, delta):
        codeword = self.ecc_encode({"token": token, "delta": delta})
        flips = (int(word, 2) ^ int(codeword, 2)).bit_count()
        return {"token": list(token), "delta": delta, "distance": Fraction(flips, len(word))}

    def is_answer(self, distance):
        return distance < Fraction(1, 3)

    def is_question(self, distance):
        return distance <= Fraction(1, 12)

    def candidates(self, _word):
        return product(range(self.SIZE), repeat=2)

    def ecc_decode(self, word, awaited, **_code):
        answers = (self.measured(word, awaited, delta) for delta in ("01<?" if awaited else ""))
        questions = (self.measured(word, token, "?") for token in self.candidates(word))
        heard = [each for each in answers if self.is_answer(each["distance"])]
        return next(iter(heard or (q for q in questions if self.is_question(q["distance"]))), None)


def changed(**members):
    return type("Changed", (Hadamard,), members)()


def by_first_copy(self, word):
    """Trusts the first copy of the row, which a burst ruins."""
    bits = [word[0] != word[1 << place] for place in range(4)]
    return [divmod(sum(bit << place for place, bit in enumerate(bits)), self.SIZE)]


FAULTS = {
    "a label's top bit is dropped": ("ecc_encode", {"number": lambda _, t: t[0] % 2 * 4 + t[1]}),
    "two deltas are 1/3 apart": ("ecc_encode", {"COPIES": (*Hadamard.COPIES[:3], ("?", "111"))}),
    "lengths differ": ("ecc_encode", {"COPIES": (*Hadamard.COPIES[:3], ("?", "1100"))}),
    "no code is offered": ("ecc_encode", {"ecc_codes": lambda _: []}),
    "answers at 1/3": ("ecc_decode", {"is_answer": lambda _, d: d <= Fraction(1, 3)}),
    "answers a bit short": ("ecc_decode", {"is_answer": lambda _, d: d < Fraction(15, 48)}),
    "no questions at the radius": ("ecc_decode", {"is_question": lambda _, d: 12 * d < 1}),
    "questions a bit beyond": ("ecc_decode", {"is_question": lambda _, d: 48 * d <= 5}),
    "an incomplete decoder": ("ecc_decode", {"candidates": by_first_copy}),
}


def test_a_sound_code_passes():
    report = diff("ecc", against=Hadamard())
    assert [outcome.name for outcome in report.outcomes] == ["ecc_encode", "ecc_decode"]
    assert report.agrees
    places = product(("at", "just beyond"), ("question", "update"))
    assert all(report.outcomes[1].coverage[f"{at} the {name} radius"] for at, name in places)


@pytest.mark.parametrize("fault", FAULTS)
def test_a_planted_fault_is_caught_replayed_and_tried_first(fault, tmp_path):
    name, members = FAULTS[fault]
    report = diff(name, against=changed(**members), witness_folder=tmp_path)
    assert report.outcomes[0].failure.difference.field != "error"
    assert replay(report.witness_paths[name]).reproduced
    assert len(json.loads(report.witness_paths[name].read_text())["case"].get("tokens", [])) <= 2
    again = diff(name, against=changed(**members), witness_folder=tmp_path)
    assert again.outcomes[0].coverage[RETRIED] == again.outcomes[0].cases == 1


def test_a_large_code_is_sampled_where_a_dropped_bit_shows():
    class Wide(Hadamard):
        def ecc_codes(self):
            return [{"size": 2**40, "epsilon": "1/12"}]

    failure = diff("ecc_encode", against=Wide()).outcomes[0].failure
    assert failure.difference.other == "0 bits, which is 0"


@pytest.mark.slow
@pytest.mark.parametrize("name", SIDES)
def test_the_built_in_sides_pass(name):
    comparisons = ecc_comparisons(lambda _: built_in_side(name))
    assert [run_comparison(each, Trial()).agrees for each in comparisons] == [True, True]
