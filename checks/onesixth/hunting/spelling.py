"""Real strings for the solver's transcripts, which a counter-model knows only by a few facts."""

from collections.abc import Callable

import z3

from onesixth.core.model.setting import Setting
from onesixth.core.model.transcripts import NEXT_BIT
from onesixth.core.symbolic.bit_strings import EMPTY, Bits
from onesixth.core.symbolic.terms import Term, all_of, equals, iff
from onesixth_spec.constants import Constants
from onesixth_spec.noiseless import Role
from onesixth_spec.symbols import BITS, Transcript


class Spelling:
    """Gives transcripts of known lengths an unknown for each bit. The solver's functions have the
    same names in every `Setting`, so these facts bear on any query about a round."""

    def __init__(self, constants: Constants) -> None:
        self._setting = Setting(constants)
        self._strings = self._setting.evaluator.strings
        self._prefixes: dict[str, list[Bits]] = {}

    @property
    def facts(self) -> Term:
        return all_of(*self._setting.evaluator.facts)

    def spell(self, name: str, node: Term, length: int) -> None:
        self._setting.compute(lambda: self._spell(name, Bits(node, length)))

    def _spell(self, name: str, whole: Bits) -> None:
        strings, assume = self._strings, self._setting.evaluator.assume
        prefixes = self._prefixes[name] = [EMPTY]
        for at in range(whole.length):
            digit = z3.Bool(f"{name}_digit_{at}")
            assume(equals(strings.prefix(whole, at).node, prefixes[-1].node))
            assume(iff(strings.bit(whole, at), digit))
            prefixes.append(strings.appended(prefixes[-1], digit))
        assume(equals(whole.node, prefixes[-1].node))
        strings.ones(prefixes[-1])

    def read(self, name: str, holds: Callable[[Term], bool]) -> Transcript:
        digits = (z3.Bool(f"{name}_digit_{at}") for at in range(len(self._prefixes[name]) - 1))
        return "".join(BITS[holds(digit)] for digit in digits)

    def rows(self, holds: Callable[[Term], bool]) -> dict[Transcript, int]:
        """The bit that the noiseless protocol gives after each prefix, and just beyond each end."""
        nodes: dict[Transcript, Bits] = {}
        for name, prefixes in self._prefixes.items():
            text = self.read(name, holds)
            nodes |= {text[:at]: prefix for at, prefix in enumerate(prefixes)}
            nodes |= {text + bit: self._strings.appended(prefixes[-1], bit == "1") for bit in BITS}
        speakers = (Role.ALICE, Role.BOB)
        return {t: int(holds(NEXT_BIT[speakers[len(t) % 2]](n.node))) for t, n in nodes.items()}
