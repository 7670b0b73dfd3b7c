"""Requests of the adapter protocol, validated and read into the spec's types."""

from collections.abc import Callable
from fractions import Fraction
from functools import lru_cache
from typing import Any, TypeAlias

from attrs import asdict, evolve, frozen

from onesixth.cases.listeners import Near
from onesixth.core.variants.python import PythonVariant
from onesixth.files.located import Located
from onesixth.files.parties import read_party
from onesixth_spec.constants import PAPER, Constants
from onesixth_spec.labellings import portable_code
from onesixth_spec.layered import LayeredCode, Word
from onesixth_spec.operations import Guess
from onesixth_spec.protocol import PartyState
from onesixth_spec.scaling import Output
from onesixth_spec.symbols import BITS, DELTAS, EDGES, Message, Token, Transcript
from onesixth_spec.transcript_graph import evaluate

FORMAT = 1

FIELDS = {
    "evaluate": ("updates",),
    "op_input": ("party", "transcript"),
    "op_target": ("target", "transcript"),
    "otimes": ("party", "updates", "weight", "instruction"),
    "suffix_distance": ("a", "b"),
    "encode": ("code", "updates"),
    "list": ("code", "word", "epsilon"),
    "decode": ("code", "word", "epsilon"),
    "step": ("party", "code", "epsilon", "state", "near"),
    "scaling": ("rho", "epsilon", "delta", "truth", "outputs"),
    "party_start": ("party", "code", "epsilon"),
    "party_receive": ("near", "coin"),
    "party_output": ("rounds",),
    "ecc_codes": (),
    "ecc_encode": ("size", "epsilon", "message"),
    "ecc_decode": ("size", "epsilon", "word", "awaited"),
}
PARTY_OPS = ("party_start", "party_receive", "party_output")
_WITH_CONSTANTS = ("step", "party_start", "ecc_decode")

ECC_CODES = ({"size": 4, "epsilon": "1/12"}, {"size": 2048, "epsilon": "1/8"})
"""What the built-in sides offer for testing."""

MAX_LENGTH = 10_000
MAX_N0 = 16
MAX_SIZE = 2**32
MAX_INTEGER = 2**62
MAX_DECODING_EDGES = 2_000_000
_LEAST_ECC_EPSILON = Fraction(1, 200)

Arguments: TypeAlias = dict[str, Any]


@frozen
class RequestedCode:
    """The portable labelling of the transcript graph."""

    seed: int
    size: int
    cap: int | None

    @property
    def layered(self) -> LayeredCode[Transcript]:
        return _remembering_labels(self)


@lru_cache(maxsize=32)
def _remembering_labels(requested: RequestedCode) -> LayeredCode[Transcript]:
    """Neighbouring requests mostly share a code, and a label costs a SHA-256."""
    code = portable_code(requested.seed, requested.size, requested.cap)
    return evolve(code, label=lru_cache(maxsize=2**13)(code.label))


@frozen
class OfferedEcc:
    """An ECC that an adapter has: for labels below `size`, with Lemma 6.5's distances for ε."""

    size: int
    epsilon: Fraction


def read_offered_ecc(node: Located) -> OfferedEcc:
    if (epsilon := _proper_fraction(node.field("epsilon"))) >= Fraction(1, 6):
        node.field("epsilon").fail("must be below 1/6")
    return OfferedEcc(node.field("size").integer(2, 2**53), epsilon)


def most_messages(n0: int) -> int:
    """How many a built-in side's party receives. Each costs a table of about 2^n0 rows."""
    return min(MAX_LENGTH, 2**20 >> n0)


def read_request(node: Located, constants: Constants = PAPER) -> tuple[str, Arguments]:
    """The op, and its fields as keyword arguments. Ops that need the `constants` get them too."""
    op = node.field("op").choice(FIELDS)
    fields = node.fields(["op", *FIELDS[op]], ["id"])
    readers = {**_READERS, "word": lambda bits: bits.text(BITS)} if op == "ecc_decode" else _READERS
    arguments = {name: readers[name](fields[name]) for name in FIELDS[op]}
    if isinstance(state := arguments.get("state"), PartyState):
        # A request has no field for a variant's memory. Only a whole run, by `party`, changes it.
        arguments["state"] = evolve(state, memory=constants.first_memory())
    with node.blamed():
        _check_together(op, arguments, constants)
    return op, {**arguments, "constants": constants} if op in _WITH_CONSTANTS else arguments


def _check_together(op: str, given: Arguments, constants: Constants) -> None:
    match op:
        case "op_input":
            _check_fits(given["transcript"], given["party"].n0)
        case "op_target":
            _check_fits(given["transcript"], len(given["target"]))
        case "otimes":
            _check_guess(Guess(given["updates"], given["weight"]), given["party"].n0, constants)
        case "suffix_distance" if len(given["a"]) != len(given["b"]):
            raise ValueError("a and b must have one length")
        case "list" | "decode":
            _check_decodable(given["code"], len(given["word"]))
        case "step":
            state = given["state"]
            _check_setting(given)
            if len(state.history) != len(state.guess.updates) or len(state.history) % 2:
                raise ValueError("the state's updates and history must have one even length")
            _check_guess(state.guess, given["party"].n0, constants)
            _check_decodable(given["code"], len(state.history) + 2)
        case "party_start":
            _check_setting(given)
        case "ecc_encode" | "ecc_decode":
            if not _LEAST_ECC_EPSILON <= given["epsilon"] < Fraction(1, 6):
                raise ValueError(f"epsilon must be at least {_LEAST_ECC_EPSILON} and below 1/6")
            token = given["message"].token if op == "ecc_encode" else given["awaited"]
            if token and max(token) >= given["size"]:
                raise ValueError("a label must be below the size")


def _check_setting(given: Arguments) -> None:
    if given["code"].cap != given["party"].n0:
        raise ValueError(f"Protocol 3 runs on the graph with the cap n0 = {given['party'].n0}")
    if given["epsilon"] >= Fraction(1, 6):
        raise ValueError("Protocol 3 needs an epsilon below 1/6")


def _check_fits(transcript: Transcript, n0: int) -> None:
    if len(transcript) > n0:
        raise ValueError(f"the transcript has {len(transcript)} bits, and n0 is {n0}")


def _check_guess(guess: Guess, n0: int, constants: Constants) -> None:
    _check_fits(guess.transcript, n0)
    if guess.transcript != evaluate(guess.updates, n0):
        raise ValueError(f"the updates pass through a transcript longer than n0 = {n0}")
    if guess.weight and len(guess.transcript) < n0 and not isinstance(constants, PythonVariant):
        raise ValueError("only a complete transcript has weight")


def _check_decodable(code: RequestedCode, length: int) -> None:
    deepest = length if code.cap is None else code.cap
    if sum(8 << min(layer, deepest, 64) for layer in range(length)) > MAX_DECODING_EDGES:
        raise ValueError(
            f"decoding would visit over {MAX_DECODING_EDGES:,} edges; shorten the word or lower "
            "the cap"
        )


def _text(alphabet: tuple[str, ...]) -> Callable[[Located], str]:
    def read(node: Located) -> str:
        if len(text := node.text(alphabet)) > MAX_LENGTH:
            node.fail(f"may have at most {MAX_LENGTH:,} characters")
        return text

    return read


def _letter(node: Located, alphabet: tuple[str, ...]) -> str:
    if len(letter := node.text(alphabet)) != 1:
        node.fail(f"expected one of {' '.join(alphabet)}")
    return letter


def _items(node: Located) -> list[Located]:
    if isinstance(node.value, list) and len(node.value) > MAX_LENGTH:
        node.fail(f"may have at most {MAX_LENGTH:,} items")
    return node.items()


def _natural(node: Located) -> int:
    return node.integer(0, MAX_INTEGER)


def _integers(node: Located) -> Word:
    return tuple(item.integer(-MAX_INTEGER, MAX_INTEGER) for item in _items(node))


def _word(node: Located) -> Word:
    return tuple(item.integer(0, MAX_SIZE - 1) for item in _items(node))


def read_token(node: Located, size: int = MAX_SIZE) -> Token:
    first, second = (label.integer(0, size - 1) for label in node.items(2))
    return first, second


def _message(node: Located) -> Message:
    return Message(read_token(node.field("token")), _letter(node.field("delta"), DELTAS))


def read_coin(node: Located) -> Fraction:
    if (coin := node.rational(0, 1)) == 1:
        node.fail("must be less than 1")
    return coin


def _proper_fraction(node: Located) -> Fraction:
    if (number := node.rational(0, 1)) in (0, 1):
        node.fail("must lie strictly between 0 and 1")
    return number


def _code(node: Located) -> RequestedCode:
    fields = node.fields(["seed", "size", "cap"])
    cap = None if fields["cap"].value is None else fields["cap"].integer(0, MAX_LENGTH)
    return RequestedCode(_natural(fields["seed"]), fields["size"].integer(1, MAX_SIZE), cap)


def _state(node: Located) -> PartyState:
    fields = node.fields(["updates", "weight", "history", "asked"])
    guess = Guess(_text(EDGES)(fields["updates"]), _natural(fields["weight"]))
    return PartyState(guess, _word(fields["history"]), fields["asked"].boolean())


def _near(node: Located) -> Near:
    near: dict[Message, Fraction] = {}
    for item in _items(node):
        fields = item.fields(["token", "delta", "distance"])
        message = _message(item)
        if message in near:
            item.fail("this codeword is listed twice")
        near[message] = fields["distance"].rational(0, 1)
    return tuple(near.items())


def near_document(near: Near) -> list[dict[str, object]]:
    return [{**asdict(message), "distance": distance} for message, distance in near]


def _outputs(node: Located) -> tuple[Output, ...]:
    outputs = (item.fields(["transcript", "confidence"]) for item in node.items(2))
    return tuple(Output(_text(BITS)(o["transcript"]), o["confidence"].rational()) for o in outputs)


_READERS: dict[str, Callable[[Located], object]] = {
    "updates": _text(EDGES),
    "transcript": _text(BITS),
    "target": _text(BITS),
    "truth": _text(BITS),
    "party": lambda node: read_party(node, MAX_N0),
    "weight": _natural,
    "instruction": lambda node: _letter(node, EDGES),
    "a": _integers,
    "b": _integers,
    "code": _code,
    "word": _word,
    "epsilon": _proper_fraction,
    "rho": _proper_fraction,
    "delta": lambda node: node.rational(0, 1),
    "state": _state,
    "near": _near,
    "outputs": _outputs,
    "coin": read_coin,
    "rounds": lambda node: node.integer(1, MAX_INTEGER),
    "size": lambda node: node.integer(2, MAX_SIZE),
    "message": _message,
    "awaited": lambda node: None if node.value is None else read_token(node),
}
