"""What an adapter says of one of its codes, and whether that can be right."""

from collections.abc import Iterable
from fractions import Fraction
from itertools import combinations
from math import ceil
from typing import Any

from attrs import asdict, define, field

from onesixth.conformance.adapters.requests import OfferedEcc, read_offered_ecc
from onesixth.conformance.adapters.results import read_result, reply_difference
from onesixth.conformance.adapters.sides import Implementation, Reply
from onesixth.conformance.adapters.spec_side import UNAWAITED, heard_in
from onesixth.conformance.comparison import ComparisonInput, Difference
from onesixth.errors import InputError
from onesixth.files.located import Located
from onesixth.files.writing import jsonable
from onesixth_spec.constants import Constants
from onesixth_spec.ecc import Codebook, required_distance
from onesixth_spec.received import ReceivedBits
from onesixth_spec.symbols import DELTAS, Message, Token

_MOST_CODES = 16


class WrongReplyError(Exception):
    """A reply that ends the comparison. `case` holds what it takes to show it again."""

    def __init__(
        self, difference: Difference, tokens: Iterable[Token] = (), **more: object
    ) -> None:
        super().__init__(difference.field)
        self.difference = difference
        self.case: ComparisonInput = {"tokens": list(dict.fromkeys(tokens)), **more}


def offered_codes(side: Implementation) -> list[OfferedEcc]:
    reply, wanted = side.ask({"op": "ecc_codes"}), f"a list of 1 to {_MOST_CODES} codes"
    if "error" in reply:
        raise WrongReplyError(Difference("error", wanted, reply["error"]))
    try:
        items = Located(reply["result"], "result").items()
        codes = [read_offered_ecc(item) for item in items[: _MOST_CODES + 1]]
    except InputError as error:
        raise WrongReplyError(Difference(str(error), wanted, reply["result"])) from None
    if not 0 < len(codes) <= _MOST_CODES:
        raise WrongReplyError(Difference("result", wanted, reply["result"]))
    return codes


@define
class AskedCode:
    """The codewords that an adapter has given so far."""

    side: Implementation
    code: OfferedEcc
    constants: Constants
    length: int = 0
    words: dict[Message, int] = field(factory=dict)

    def _ask(self, op: str, **fields: object) -> Reply:
        return self.side.ask(jsonable({"op": op, **asdict(self.code), **fields}))

    def learn(self, tokens: Iterable[Token]) -> None:
        for message in (Message(token, delta) for token in tokens for delta in DELTAS):
            if message not in self.words:
                self.words[message] = self._codeword(message)

    def _codeword(self, message: Message) -> int:
        reply = self._ask("ecc_encode", message=asdict(message))
        word = reply.get("result")
        wanted = f"a string of {self.length or 'one or more'} bits"
        if "error" in reply:
            difference = Difference("error", wanted, reply["error"])
        elif not isinstance(word, str) or not word or word.strip("01"):
            difference = Difference("result", wanted, str(word)[:60])
        elif self.length not in (0, len(word)):
            difference = Difference("the codeword's length", self.length, len(word))
        else:
            self.length = len(word)
            return int(word[::-1], 2)
        first = next(iter(self.words), message)
        raise WrongReplyError(difference, [first.token, message.token])

    def check_distances(self) -> None:
        """No two known codewords may be closer than Lemma 6.5 allows."""

        def fewest(other: Message) -> int:
            least = required_distance(
                Message((0, 0), "0"), other, self.code.epsilon, self.constants
            )
            return ceil(least * self.length)

        same, different = fewest(Message((0, 0), "1")), fewest(Message((0, 1), "0"))
        for (one, first), (other, second) in combinations(self.words.items(), 2):
            least = same if one.token == other.token else different
            if (apart := (first ^ second).bit_count()) < least:
                names = " and ".join(f"{each.delta} {list(each.token)}" for each in (one, other))
                difference = Difference(
                    f"the distance between {names}",
                    f"at least {least} of {self.length} bits",
                    f"{apart} bits, which is {Fraction(apart, self.length)}",
                )
                raise WrongReplyError(difference, [one.token, other.token])

    def heard(self, bits: int, awaited: Token | None) -> ComparisonInput | None:
        """What the spec hears, by trying every known codeword."""
        word = ReceivedBits(Codebook(self.length, self.words), bits)
        return heard_in(word, awaited, self.code.epsilon, self.constants)

    def check_decoder(self, word: str, awaited: Token | None) -> ComparisonInput | None:
        """What is heard in the word, if the adapter's decoder agrees."""
        reply = self._ask("ecc_decode", word=word, awaited=awaited)
        # Among a sample of the tokens, the one that the decoder names may be missing.
        named = self._named_token(reply)
        self.learn(filter(None, [awaited or UNAWAITED, named]))
        expected = self.heard(int(word[::-1], 2), awaited)
        if difference := reply_difference("ecc_decode", jsonable(expected), reply):
            raise WrongReplyError(difference, [expected["token"]] if expected else [])
        return expected

    def _named_token(self, reply: Reply) -> Token | None:
        try:
            heard: Any = read_result("ecc_decode", Located(reply.get("result"), "result"))
            first, second = heard["token"] if heard else []
        except ValueError:
            return None
        return (first, second) if all(0 <= n < self.code.size for n in (first, second)) else None
