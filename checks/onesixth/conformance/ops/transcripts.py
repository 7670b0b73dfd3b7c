"""Requests for the transcript graph and the operations on it (Definitions 6.1 to 6.4)."""

from collections.abc import Iterator, Sequence
from itertools import product

from onesixth.cases.draws import Draw
from onesixth.cases.guesses import (
    LONG_LENGTHS,
    WEIGHTS,
    drawn_guess,
    drawn_party,
    drawn_transcript,
    flipped,
    guess_after,
    own_positions,
    played,
    route_to,
    scattered_bits,
    table_party,
    wrong_positions,
)
from onesixth.conformance.comparison import ComparisonInput, present
from onesixth.conformance.ops.model import Op
from onesixth.files.parties import party_document
from onesixth_spec.constants import Constants
from onesixth_spec.noiseless import Party, Role
from onesixth_spec.operations import Branch, Guess, otimes_branch
from onesixth_spec.symbols import BITS, EDGES, REWIND, STAY, Transcript
from onesixth_spec.transcript_graph import evaluate, move


def strings(alphabet: Sequence[str], longest: int) -> list[str]:
    return ["".join(s) for size in range(longest + 1) for s in product(alphabet, repeat=size)]


def move_labels(updates: str, cap: int | None = None) -> set[str]:
    """The kinds of edge that a path takes."""
    labels, transcript = set(), ""
    for edge in updates:
        if edge in BITS:
            labels.add("bit at the cap" if len(transcript) == cap else "append")
        elif edge == REWIND:
            labels.add("rewind" if transcript else "rewind at empty")
        else:
            labels.add("stay")
        transcript = move(transcript, edge, cap)
        labels.update(present({"over 64 bits": len(transcript) > 64}))
    return labels or {"no updates"}


def _evaluate_boundary(_constants: Constants) -> Iterator[ComparisonInput]:
    yield from ({"updates": updates} for updates in strings(EDGES, 3))
    yield from ({"updates": each} for each in ("1<<0", "<<<10", "10<<<<011<", "01.<.<1", "011<<0"))
    for length in (*LONG_LENGTHS, 1025):
        bits = scattered_bits(length)
        yield {"updates": "0" * length}
        yield {"updates": "1" + bits}
        yield {"updates": "10" + bits + REWIND * length + "1"}
        yield {"updates": bits + REWIND * (2 * length) + STAY * length + "01"}


EVALUATE = Op(
    name="evaluate",
    definition="Definition 6.1",
    scope="every path of up to 3 edges, and longer ones to 1,027 bits",
    boundary=_evaluate_boundary,
    sample=lambda draw, _: {"updates": draw.text(".01<<", draw.below(24))},
    labels=move_labels,
    required=("no updates", "append", "rewind", "rewind at empty", "stay", "over 64 bits"),
)


def _small_parties() -> Iterator[Party]:
    """Opposite tables, so that each row is seen with either bit."""
    return (table_party(role, n0, seed) for n0 in (2, 4) for role in Role for seed in (2, 3))


def _op_input_boundary(_constants: Constants) -> Iterator[ComparisonInput]:
    def request(party: Party, transcript: Transcript) -> ComparisonInput:
        return {"party": party_document(party), "transcript": transcript}

    for party in _small_parties():
        yield from (request(party, transcript) for transcript in strings(BITS, party.n0))
    for n0, role in product((6, 8, 10, 12), Role):
        party, bits = table_party(role, n0, n0), scattered_bits(n0)
        own = own_positions(party, n0)
        # A table doubles with each bit, so the longest protocols get their ends alone.
        for position in own if n0 <= 8 else own[-1:]:
            yield request(party, played(party, bits, [position]))
            yield request(party, played(party, bits[:position]))
            yield request(table_party(role, n0, n0 + 1), played(party, bits[:position]))
        yield request(party, played(party, bits))
        yield request(party, played(party, bits, own[:1]))
        if n0 <= 8:
            yield request(party, played(party, bits[:-1], own[:2]))
            for position in own:
                yield request(party, played(party, bits[: position + 1], [position]))


def _op_input_sample(draw: Draw, _constants: Constants) -> ComparisonInput:
    party = drawn_party(draw, (2, 4, 6, 6, 8))
    transcript = drawn_transcript(draw, party, draw.integer(0, party.n0))
    return {"party": party_document(party), "transcript": transcript}


def _op_input_labels(party: Party, transcript: Transcript) -> list[str]:
    wrong, own = wrong_positions(party, transcript), own_positions(party, len(transcript))
    if len(wrong) == 1 and len(own) > 1:
        which = {own[0]: "the first", own[-1]: "the last"}.get(wrong[0], "a middle")
        return [f"inconsistent at {which} turn alone"]
    if wrong:
        return ["inconsistent"]
    if party.speaks_after(len(transcript)):
        return [f"own turn, bit {party.says(transcript)}"]
    return ["complete" if len(transcript) == party.n0 else "the other's turn"]


OP_INPUT = Op(
    name="op_input",
    definition="Definition 6.2",
    scope="every transcript at n0 ≤ 4, and each kind up to n0 = 12",
    boundary=_op_input_boundary,
    sample=_op_input_sample,
    labels=_op_input_labels,
    required=(
        *(f"inconsistent at {which} turn alone" for which in ("the first", "a middle", "the last")),
        *(f"own turn, bit {bit}" for bit in BITS),
        "the other's turn",
        "complete",
    ),
)


def _op_target_boundary(_constants: Constants) -> Iterator[ComparisonInput]:
    for target in ("10", "11", "00", "01", "1001", "0110", "0000"):
        for transcript in strings(BITS, len(target)):
            yield {"target": target, "transcript": transcript}
    for length in LONG_LENGTHS:
        for target in (scattered_bits(length) + "0", flipped(scattered_bits(length), 0) + "1"):
            ends = (0, length // 2, length - 1, length)
            near_misses = [flipped(target, position) for position in ends]
            prefixes = [target[:size] for size in (*ends, length + 1)]
            for transcript in (*prefixes, *near_misses, flipped(target, 0)[:length]):
                yield {"target": target, "transcript": transcript}


def _op_target_sample(draw: Draw, _constants: Constants) -> ComparisonInput:
    target = draw.text(BITS, 2 * draw.integer(1, 8))
    transcript = target[: len(target) - draw.below(len(target) + 1)]
    if transcript and draw.one_in(2):
        transcript = flipped(transcript, draw.below(len(transcript)))
    return {"target": target, "transcript": transcript}


def _op_target_labels(target: Transcript, transcript: Transcript) -> list[str]:
    if transcript == target:
        return ["equal"]
    if target.startswith(transcript):
        return [f"prefix, bit {target[len(transcript)]}"]
    return ["off the path, complete" if len(transcript) == len(target) else "off the path"]


OP_TARGET = Op(
    name="op_target",
    definition="Definition 6.3",
    scope="every transcript for seven short targets, and targets to 258 bits",
    boundary=_op_target_boundary,
    sample=_op_target_sample,
    labels=_op_target_labels,
    required=("equal", "prefix, bit 0", "prefix, bit 1", "off the path", "off the path, complete"),
    well_posed=lambda target, transcript: bool(target) and len(target) % 2 == 0,
)


def _otimes_request(party: Party, updates: str, weight: int, instruction: str) -> ComparisonInput:
    fields = {"updates": updates, "weight": weight, "instruction": instruction}
    return {"party": party_document(party), **fields}


def _otimes_boundary(_constants: Constants) -> Iterator[ComparisonInput]:
    def each_instruction(party: Party, updates: str, weight: int = 0) -> Iterator[ComparisonInput]:
        return (_otimes_request(party, updates, weight, each) for each in EDGES)

    for party in _small_parties():
        routes = [*strings(BITS, party.n0 // 2 + 1), REWIND, "1<", "01<", "101<", "110<<."]
        guesses = (guess_after(party, route) for route in routes)
        for updates in dict.fromkeys(guess.updates for guess in guesses if not guess.weight):
            yield from each_instruction(party, updates)
    for role, weight in product(Role, (*WEIGHTS, 2**40, 2**53 - 2)):
        party = table_party(role, 2 + 2 * (weight % 2), weight % 5)
        yield from each_instruction(party, guess_after(party, "101").updates, weight)
    for n0, role in product((6, 8, 10), Role):
        party, bits = table_party(role, n0, n0 + 2), scattered_bits(n0)
        for size in range(1 if n0 <= 8 else n0 // 2 - 1, n0 // 2 + 2):
            yield from each_instruction(party, guess_after(party, bits[:size]).updates)
    for role, length in product(Role, (17, 33, 129)):
        party = table_party(role, 4, length)
        route = Draw.fixed(length).text("01<<<.", length) + "<<<1"
        yield from each_instruction(party, guess_after(party, route).updates)
    # The first updates still decide the transcript, however many follow them.
    for role, tail in product(Role, ("." * 257, "1<" * 65)):
        party = table_party(role, 6, 1)
        yield from each_instruction(party, guess_after(party, "00" + tail).updates)


def _otimes_sample(draw: Draw, _constants: Constants) -> ComparisonInput:
    party = drawn_party(draw, (2, 4, 6, 8))
    guess = drawn_guess(draw, party)
    return _otimes_request(party, guess.updates, guess.weight, draw.choice(EDGES))


def _otimes_labels(party: Party, updates: str, weight: int, instruction: str) -> list[str]:
    branch = otimes_branch(party, Guess(updates, weight), instruction)
    after = weight + (branch is Branch.RAISE_WEIGHT) - (branch is Branch.LOWER_WEIGHT)
    crossings = {
        f"weight crosses 2^{bits}": min(weight, after) < 2**bits <= max(weight, after)
        for bits in (8, 16, 32)
    }
    empty = {f"{party.role} at empty, {branch}": not evaluate(updates)}
    return [branch.value, *present({**crossings, **empty})]


OTIMES = Op(
    name="otimes",
    definition="Definition 6.4",
    scope="reachable guesses at n0 ≤ 10, with weights to 2^53",
    boundary=_otimes_boundary,
    sample=_otimes_sample,
    labels=_otimes_labels,
    required=(
        *(branch.value for branch in Branch),
        *(f"weight crosses 2^{bits}" for bits in (8, 16, 32)),
        *(f"{role} at empty, {Branch.REWIND_ONE}" for role in Role),
        f"alice at empty, {Branch.SPEAK}",
        f"bob at empty, {Branch.APPEND_AND_REPLY}",
    ),
    well_posed=lambda party, updates, **_: route_to(party, updates) is not None,
    effort=1,
)
