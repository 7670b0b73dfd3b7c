"""Witnesses of the kind `run`: a run of Protocol 3, flipped bit by flipped bit, and its file."""

import re
from collections.abc import Mapping
from fractions import Fraction

from attrs import field, frozen

from onesixth.cases.steps import RunScript
from onesixth.core.model.inequalities import STATEMENTS
from onesixth.evidence.names import find_id, find_reading
from onesixth.evidence.witness import FORMAT
from onesixth.files.located import Located
from onesixth.files.numbers import checked_epsilon, checked_even
from onesixth.files.parties import party_document, read_table
from onesixth.files.variant import constants_document, read_constants
from onesixth.files.writing import Document
from onesixth_spec.ecc import Codebook, HadamardEcc
from onesixth_spec.labellings import edge_number, numbered_edges
from onesixth_spec.noiseless import Party, Role
from onesixth_spec.readings import PRINTED, REPAIRED, Reading, Repair
from onesixth_spec.symbols import BITS, DELTAS, EDGES, Message, Token

MOST_N0 = 4096
MOST_ROUNDS = 2000
MOST_ECC_BITS = 2**22
_MOST_CODEBOOK_BITS = 2**30
_MOST_CODEBOOK_TOKENS = 512


@frozen(kw_only=True)
class RunWitness:
    claim: str
    reading: Reading
    script: RunScript
    """The protocol and the code, which has one merge at most. The moves are in `flips`."""
    ecc: HadamardEcc | Codebook
    flips: tuple[int, ...]
    """A mask for each message. The last one's round is the one that breaks the claim."""
    coins: tuple[Fraction, ...]
    """For each round before the last."""
    next_flips: tuple[int, ...]
    """For each outcome of the last round, a mask for the message after it."""
    recorded: Mapping[str, Located] = field(factory=dict)
    """The figures that a file states."""


def figure_names(claim: str) -> tuple[str, ...]:
    value = "drift" if claim == "lemma-6.12" else "value"
    return "round", "party", value, "bound", "flipped_bits", "truth"


def run_document(witness: RunWitness, figures: Mapping[str, object]) -> Document:
    script = witness.script
    extra = witness.reading.repairs - find_reading(witness.reading.name).repairs
    coins = [{"coin": coin} for coin in witness.coins] + [{}]
    return {
        "format": FORMAT,
        "kind": "run",
        "claim": witness.claim,
        "reading": witness.reading.name,
        "repairs": sorted(extra),
        "n0": script.alice.n0,
        "epsilon": script.epsilon,
        **figures,
        "constants": constants_document(script.constants),
        "alice": party_document(script.alice)["table"],
        "bob": party_document(script.bob)["table"],
        "collision": _collision_document(script),
        "messages": [
            {"flips": f"{mask:x}", **coin} for mask, coin in zip(witness.flips, coins, strict=True)
        ],
        "next_flips": [f"{mask:x}" for mask in witness.next_flips],
        "ecc": _ecc_document(witness.ecc),
    }


def _collision_document(script: RunScript) -> Document | None:
    if not script.merges:
        return None
    ((layer, number, label),) = script.merges
    ((transcript, edge),) = numbered_edges(script.alice.n0, layer, number)
    return {"layer": layer, "transcript": transcript, "edge": edge, "label": label}


def _ecc_document(ecc: HadamardEcc | Codebook) -> Document:
    if isinstance(ecc, HadamardEcc):
        return {"kind": "hadamard", "dimension": ecc.dimension, "tokens": ecc.tokens}
    words = [[f"{ecc.encode(Message(token, d)):x}" for d in DELTAS] for token in ecc.tokens]
    return {"kind": "codebook", "length": ecc.length, "tokens": ecc.tokens, "words": words}


def read_run(node: Located) -> RunWitness:
    name = node.field("claim").text()
    with node.field("claim").blamed():
        claim = find_id(name, STATEMENTS, "has no witnesses of the kind 'run'")
    shape = "format kind claim reading n0 epsilon alice bob messages next_flips ecc constants"
    fields = node.fields([*shape.split(), *figure_names(claim)], ["repairs", "collision"])
    reading = find_reading(fields["reading"].choice([PRINTED.name, REPAIRED.name]))
    repairs = fields["repairs"].items() if "repairs" in fields else []
    ecc, messages = _read_ecc(fields["ecc"]), fields["messages"].items()
    if not 1 <= len(messages) <= MOST_ROUNDS:
        fields["messages"].fail(f"expected from 1 to {MOST_ROUNDS} messages")
    earlier = [message.fields(["flips", "coin"]) for message in messages[:-1]]
    masks = [message["flips"] for message in (*earlier, messages[-1].fields(["flips"]))]
    return RunWitness(
        claim=claim,
        reading=reading.with_repairs(*(Repair(repair.choice(Repair)) for repair in repairs)),
        script=_read_script(fields),
        ecc=ecc,
        flips=tuple(_read_bits(mask, ecc.length) for mask in masks),
        coins=tuple(_read_coin(message["coin"]) for message in earlier),
        next_flips=tuple(_read_bits(mask, ecc.length) for mask in fields["next_flips"].items()),
        recorded={name: fields[name] for name in figure_names(claim)},
    )


def _read_script(fields: Mapping[str, Located]) -> RunScript:
    n0, epsilon = fields["n0"].integer(), fields["epsilon"].rational()
    with fields["n0"].blamed():
        checked_even(n0, "n0", MOST_N0)
    with fields["epsilon"].blamed():
        checked_epsilon(epsilon)
    tables = {role: read_table(fields[role], role, n0, default=0) for role in Role}
    if tables[Role.ALICE]("") != 1:
        fields["alice"].fail("Alice's first bit must be 1")
    has_collision = "collision" in fields and fields["collision"].value is not None
    merges = (_read_collision(fields["collision"], n0),) if has_collision else ()
    alice, bob = (Party(role, n0, tables[role]) for role in Role)
    return RunScript(alice, bob, epsilon, read_constants(fields["constants"]), merges)


def _read_collision(node: Located, n0: int) -> tuple[int, int, int]:
    parts = node.fields(["layer", "transcript", "edge", "label"])
    layer, transcript = parts["layer"].integer(least=0), parts["transcript"].text(BITS)
    if len(transcript) > min(n0, layer):
        parts["transcript"].fail("is too long to be a vertex of that layer")
    return layer, edge_number(transcript, parts["edge"].choice(EDGES)), parts["label"].integer(0)


def _read_coin(node: Located) -> Fraction:
    coin = node.rational(0, 1)
    if coin == 1:
        node.fail("a coin must be less than 1")
    return coin


def _read_bits(node: Located, length: int) -> int:
    if not re.fullmatch("[0-9a-fA-F]+", node.text()):
        node.fail("expected hexadecimal digits")
    bits = int(node.text(), 16)
    if bits.bit_length() > length:
        node.fail(f"is longer than the ECC's {length} bits")
    return bits


def _read_token(node: Located) -> Token:
    first, second = (symbol.integer(least=0) for symbol in node.items(2))
    return first, second


def _read_ecc(node: Located) -> HadamardEcc | Codebook:
    tokens = tuple(_read_token(token) for token in node.field("tokens").items())
    if len(set(tokens)) != len(tokens):
        node.field("tokens").fail("a token is listed twice")
    if node.field("kind").choice(["hadamard", "codebook"]) == "hadamard":
        dimension = node.fields(["kind", "dimension", "tokens"])["dimension"].integer(0, 20)
        if 12 * len(tokens) << dimension > _MOST_CODEBOOK_BITS:
            node.fail("the codewords would exceed the limit of 2^30 bits in all")
        with node.blamed():
            return HadamardEcc(tokens, dimension)
    fields = node.fields(["kind", "length", "tokens", "words"])
    length = fields["length"].integer(1, MOST_ECC_BITS)
    if len(tokens) > _MOST_CODEBOOK_TOKENS:
        fields["tokens"].fail(f"a codebook may list at most {_MOST_CODEBOOK_TOKENS} tokens")
    words = {
        Message(token, delta): _read_bits(word, length)
        for token, row in zip(tokens, fields["words"].items(len(tokens)), strict=True)
        for delta, word in zip(DELTAS, row.items(len(DELTAS)), strict=True)
    }
    return Codebook(length, words)
