"""The comparisons `ecc_encode` and `ecc_decode`.

The codewords are the adapter's own, so a witness keeps each reply that its case draws.
"""

from collections.abc import Callable
from functools import partial
from random import Random

from attrs import asdict, define, evolve, field

from onesixth.conformance.adapters.requests import read_offered_ecc, read_token
from onesixth.conformance.adapters.sides import Implementation, Reply
from onesixth.conformance.comparison import Comparison, ComparisonInput, Difference, Failure, Trial
from onesixth.conformance.own_ecc.asking import AskedCode, WrongReplyError, offered_codes
from onesixth.conformance.own_ecc.words import chosen_tokens, damaged_words, radii
from onesixth.files.located import Located
from onesixth.files.writing import jsonable
from onesixth_spec.constants import Constants
from onesixth_spec.symbols import BITS


@define
class _Recorder:
    """A side that keeps the replies that `answer` gives."""

    answer: Callable[[ComparisonInput], Reply]
    replies: list[Reply] = field(factory=list)

    def ask(self, request: ComparisonInput) -> Reply:
        self.replies.append(self.answer(request))
        return self.replies[-1]

    def restart(self) -> bool:
        return False


def _compare(
    case: Located, constants: Constants, answer: Callable[[ComparisonInput], Reply]
) -> Difference | None:
    """A case is empty if the list of codes is at fault, and has a `word` if the decoder is."""
    side = _Recorder(answer)
    try:
        codes = offered_codes(side)
        if case.entries():
            fields = case.fields(["size", "epsilon", "tokens"], ["made", "awaited", "word"])
            if (code := read_offered_ecc(case)) not in codes:
                case.fail("the adapter does not offer this code")
            asked = AskedCode(side, code, constants)
            asked.learn([read_token(token, code.size) for token in fields["tokens"].items()])
            if "word" in fields:
                if len(word := fields["word"].text(BITS)) != asked.length or not word:
                    fields["word"].fail(f"the adapter's codewords have {asked.length} bits")
                token = case.field("awaited")
                asked.check_decoder(
                    word, None if token.value is None else read_token(token, code.size)
                )
            else:
                asked.check_distances()
    except WrongReplyError as error:
        return evolve(error.difference, reply={"result": side.replies})
    return None


def _judge_recorded(case: Located, constants: Constants, reply: Reply) -> Difference | None:
    recorded = Located(reply.get("result"), case.source, ("adapter", "reply", "result"))
    replies = iter(recorded.items())

    def answer(_request: ComparisonInput) -> Reply:
        if (following := next(replies, None)) is None:
            recorded.fail("holds too few replies for the case")
        if len(fields := following.fields(optional=["result", "error"])) != 1:
            following.fail("must hold either a result or an error")
        return {name: part.value for name, part in fields.items()}

    return _compare(case, constants, answer)


def _check_distances(asked: AskedCode, trial: Trial, _random: Random) -> None:
    for _ in asked.words:
        trial.count()
    asked.check_distances()


def _check_decoder(asked: AskedCode, trial: Trial, random: Random) -> None:
    places = {
        radius + step: f"{place} the {name} radius"
        for name, radius in radii(asked).items()
        for step, place in ((0, "at"), (1, "just beyond"))
    }
    for each in damaged_words(asked, trial.size * (2 if asked.length < 10_000 else 1), random):
        word = format(each.bits, f"0{asked.length}b")[::-1]
        trial.count(places.get(each.flips, "at another distance"))
        try:
            heard = asked.check_decoder(word, each.awaited)
        except WrongReplyError as error:
            sent = f"{each.sent.delta} {list(each.sent.token)}"
            made = f"{sent}, with {each.flips} of {asked.length} bits flipped ({each.pattern})"
            tokens = [each.sent.token, *error.case["tokens"]]
            details = {"made": made, "awaited": each.awaited, "word": word}
            raise WrongReplyError(error.difference, tokens, **details) from None
        kind = "a question" if heard and heard["token"] != each.awaited else "the awaited token"
        trial.reach(f"heard {kind if heard else 'nothing'}")


def _run(
    side: Implementation, trial: Trial, check: Callable[[AskedCode, Trial, Random], None]
) -> Failure | None:
    random, code = Random(trial.seed), None
    try:
        for code in offered_codes(side):
            asked = AskedCode(side, code, trial.constants)
            asked.learn([(0, 0)])
            tokens = chosen_tokens(code.size, asked.length, trial.size, random)
            asked.learn(tokens)
            is_whole = len(tokens) == code.size**2
            trial.reach("a code with " + ("every token" if is_whole else "a sample of its tokens"))
            check(asked, trial, random)
    except WrongReplyError as error:
        case = jsonable({**asdict(code), **error.case} if code else {})
        again = _compare(Located(case, "case"), trial.constants, side.ask)
        return Failure(case, again or evolve(error.difference, reply={"result": []}))
    return None


def ecc_comparisons(side_for: Callable[[Constants], Implementation]) -> list[Comparison]:
    comparison = partial(
        Comparison,
        rerun=lambda case, constants: _compare(case, constants, side_for(constants).ask),
        judge_recorded=_judge_recorded,
        follows_variant=True,
    )
    return [
        comparison(
            name="ecc_encode",
            definition="Lemma 6.5",
            scope="each pair of codewords, of every token or, in a large code, of a sample",
            run=lambda trial: _run(side_for(trial.constants), trial, _check_distances),
            ops=("ecc_codes", "ecc_encode"),
        ),
        comparison(
            name="ecc_decode",
            definition="Protocol 3",
            scope="six error patterns at and around both radii, against brute force",
            run=lambda trial: _run(side_for(trial.constants), trial, _check_decoder),
            required=("heard nothing", "heard a question", "heard the awaited token"),
            ops=("ecc_codes", "ecc_encode", "ecc_decode"),
        ),
    ]
