"""What both sides agree on before a comparison: the protocol, the code, ε and the constants."""

from collections.abc import Callable
from fractions import Fraction
from functools import partial
from random import Random
from typing import Annotated

from attrs import asdict, frozen

from onesixth.cases.cached_decoding import CachedDecoder, matching_decoder
from onesixth.cases.draws import Draw
from onesixth.conformance.comparison import ComparisonInput
from onesixth.evidence.records import Seed, rational, record, whole
from onesixth.files.located import Located
from onesixth.files.numbers import checked_even
from onesixth.files.variant import constants_document, read_constants
from onesixth_impl.layered.codes import WIDEST
from onesixth_impl.layered.labelling import Keyed
from onesixth_impl.layered.portable import PortableCode
from onesixth_impl.mixing import derive_key
from onesixth_impl.protocol import rules
from onesixth_impl.protocol.engine import Engine
from onesixth_impl.transcripts.store import NextBit, RandomBits
from onesixth_spec import deficit, matches
from onesixth_spec.constants import PAPER, Constants
from onesixth_spec.decoding import only_vertex
from onesixth_spec.execution import Instance
from onesixth_spec.keyed import KeyedCode
from onesixth_spec.labellings import portable_code
from onesixth_spec.layered import LayeredCode, Word
from onesixth_spec.noiseless import Party, Role
from onesixth_spec.protocol import Setup
from onesixth_spec.symbols import Transcript

MOST_N0, MOST_MESSAGES = 1000, 500
_MOST_N0_BY_TABLE = 8
_MOST_DROPPED_BY_MATCHES = 3

Lister = Callable[[Word], set[Transcript]]


def _read_n0(node: Located) -> int:
    n0 = node.integer()
    with node.blamed():
        return checked_even(n0, "n0", MOST_N0)


@frozen(kw_only=True)
class RunSetting:
    n0: Annotated[int, _read_n0]
    bits: Annotated[int, whole(1, 2 * MOST_N0)]
    """In a symbol. From n0 + 3 up, a keyed code is injective."""
    epsilon: Annotated[Fraction, rational(0, 1)]
    code: Annotated[str, lambda node: node.choice(["keyed", "portable"])] = "keyed"
    decoder: Annotated[str, lambda node: node.choice(["chain", "dense"])] = "chain"
    seed: Seed = 0
    """Chooses the code, the random protocol, and the engine's coins and adversary."""
    callbacks: Annotated[bool, Located.boolean] = False
    """Whether the engine asks Python for the protocol's bits, as for a user's own protocol."""
    constants: Annotated[Constants, read_constants] = PAPER

    @property
    def dropped(self) -> int:
        return max(0, self.n0 + 3 - self.bits)

    @property
    def kind(self) -> str:
        if self.code == "portable":
            return "portable code"
        return "colliding code" if self.dropped else "injective code"

    @property
    def keyed(self) -> KeyedCode:
        return KeyedCode(derive_key(self.seed, "code"), self.n0, self.bits)

    @property
    def layered(self) -> LayeredCode[Transcript]:
        if self.code == "portable":
            return portable_code(self.seed, 1 << self.bits, self.n0)
        return self.keyed.layered

    def document(self) -> ComparisonInput:
        """It lists only the constants that differ from the paper's."""
        paper = constants_document(PAPER)
        changed = {
            section: {key: value for key, value in values.items() if value != paper[section][key]}
            for section, values in constants_document(self.constants).items()
        }
        return {**asdict(self), "constants": {s: values for s, values in changed.items() if values}}

    def lister(self) -> Lister:
        """The spec's L_i, by whichever of its decoders is the quicker."""
        code = self.layered
        if self.code == "portable" or (self.dropped > 1 and self.n0 <= _MOST_N0_BY_TABLE):
            advance = partial(deficit.next_table, code, self.epsilon)
            tables = CachedDecoder(
                deficit.root_table(code), advance, lambda t, _: deficit.listed(t)
            )
            return lambda word: deficit.listed(tables.state(word))
        chained = matching_decoder(code, self.keyed.preimages, self.epsilon)
        return lambda word: matches.listed_matches(chained.state(word), len(word))

    def instance(self, lister: Lister) -> Instance:
        setup = Setup(self.layered, self.epsilon, self.constants, lambda w: only_vertex(lister(w)))
        alice, bob = (Party(role, self.n0, self._protocol()) for role in Role)
        return Instance(setup, alice, bob)

    def engine(self, rounds: int, *, record: bool = False) -> Engine:
        protocol = self._protocol()
        next_bit: NextBit = partial(protocol) if self.callbacks else protocol
        portable = PortableCode(self.seed, 1 << self.bits, self.n0)
        return Engine(
            self.n0,
            next_bit,
            next_bit,
            epsilon=self.epsilon,
            rounds=rounds,
            code=portable if self.code == "portable" else Keyed(self.keyed.key, self.bits),
            constants=rules.Constants(**asdict(self.constants)),
            seed=self.seed,
            decoder=self.decoder,
            record=record,
        )

    def _protocol(self) -> RandomBits:
        return RandomBits(derive_key(self.seed, "protocol"))


def _problem(setting: RunSetting) -> str | None:
    """Why one of the sides cannot run a setting, if so."""
    is_small = setting.n0 <= _MOST_N0_BY_TABLE
    if not 0 < setting.epsilon < 1:
        return "epsilon must lie strictly between 0 and 1"
    if setting.kind == "injective code":
        return None if setting.decoder == "chain" else "an injective code has no dense decoder"
    if max(setting.n0 + 3, setting.bits) > WIDEST:
        return f"a code that is not injective has symbols and edge numbers of up to {WIDEST} bits"
    by_table = setting.code == "portable" or setting.dropped > _MOST_DROPPED_BY_MATCHES
    if (by_table or setting.decoder == "dense") and not is_small:
        return f"this code and decoder take n0 up to {_MOST_N0_BY_TABLE}"
    return None


_read_fields = record(RunSetting)


def read_setting(node: Located) -> RunSetting:
    setting = _read_fields(node)
    if problem := _problem(setting):
        node.fail(problem)
    return setting


_VARIED = {
    "update_radius": ("0", "1/4", "2/5", "1/2"),
    # The last has too long a denominator for machine words, so the kernels run uncompiled.
    "update_slope": ("-1", "2", "7/2", "3.0000000000000000001"),
    "question_radius": ("0", "1/5", "1/4"),
    "adopt_base": ("1/3", "1", "2"),
    "adopt_slope": ("0", "5/3", "6"),
    "answer_slope": ("0", "9/2", "12"),
    "same_token": ("3/5",),
    "other_token": ("2/5",),
    "question_value": ("1/3",),
}


def _random_variant(random: Random) -> Constants:
    """Constants that the concatenated ECC can serve."""
    changed = random.sample(sorted(_VARIED), 4)
    return Constants(**{name: Fraction(random.choice(_VARIED[name])) for name in changed})


_RUN_SHAPES = (
    # n0, bits, code, decoder
    (4, 7, "keyed", "chain"),
    (2, 3, "keyed", "dense"),
    (8, 11, "keyed", "chain"),
    (4, 6, "keyed", "chain"),
    (2, 5, "portable", "dense"),
    (6, 70, "keyed", "chain"),
    (6, 8, "keyed", "dense"),
    (2, 4, "portable", "chain"),
)


def _setting(
    draw: Draw, shape: tuple[int, int, str, str], constants: Constants, is_varied: bool
) -> RunSetting:
    """Constants that are a variant already are not varied."""
    n0, bits, code, decoder = shape
    return RunSetting(
        n0=n0,
        bits=bits,
        code=code,
        decoder=decoder,
        epsilon=Fraction(1, draw.choice([7, 8, 12, 20])),
        seed=draw.below(2**32),
        callbacks=draw.one_in(2),
        constants=_random_variant(draw.random()) if is_varied and constants == PAPER else constants,
    )


def drawn_setting(draw: Draw, constants: Constants) -> RunSetting:
    return _setting(draw, draw.choice(_RUN_SHAPES), constants, draw.one_in(3))


def fixed_settings(constants: Constants) -> list[RunSetting]:
    """One with each kind of code and decoder. Every third has a variant."""
    shapes = enumerate(_RUN_SHAPES)
    return [_setting(Draw.fixed(at), shape, constants, at % 3 == 2) for at, shape in shapes]
