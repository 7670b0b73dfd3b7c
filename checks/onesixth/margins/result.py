"""What `resilience` answers."""

from fractions import Fraction
from typing import Final

from attrs import frozen

from onesixth.evidence.showing import ShownAsTable
from onesixth.files.located import Located
from onesixth.files.variant import constants_document, read_recorded_constants
from onesixth.files.writing import Document
from onesixth_spec.constants import Constants

FORMAT: Final = 1
KIND: Final = "resilience"


@frozen(kw_only=True)
class Resilience(ShownAsTable):
    """Two bounds on the share of flipped bits that a protocol survives, for small ε and large K."""

    constants: Constants
    """The paper's, or the variant's."""
    lower: Fraction = Fraction(0)
    """Every budget under this is survived, on an injective layered code. It is proved, or is 0."""
    upper: Fraction = Fraction(1)
    """Every budget over this is lost to the attack. It is 1 if none was found."""
    potential: str = ""
    """The Python that proves `lower`, to append to the variant, or else a variant of its own."""
    attack: tuple[str, ...] = ()
    """The attack, in a few sentences."""
    attack_basis: str = ""
    """What `upper` rests on."""
    reasons: tuple[str, ...] = ()
    """Why the bounds do not meet, if they do not."""
    rests_on: tuple[str, ...] = ()
    """The ids of the claims that the proof of `lower` uses directly."""
    trusts: tuple[str, ...] = ()
    """The unproved facts that the proof of `lower` uses."""

    def _rows(self) -> list[tuple[object, ...]]:
        return [
            ("bound", "share of flipped bits"),
            ("lower", with_decimals(self.lower)),
            ("upper", with_decimals(self.upper)),
            *(("attack", line) for line in self.attack),
            *(("gap", reason) for reason in self.reasons),
        ]

    def to_json(self) -> Document:
        """The document that `onesixth resilience --json` prints."""
        return {
            "format": FORMAT,
            "kind": KIND,
            "constants": constants_document(self.constants),
            "lower": self.lower,
            "upper": self.upper,
            "potential": self.potential,
            "attack": list(self.attack),
            "attack_basis": self.attack_basis,
            "reasons": list(self.reasons),
            "rests_on": list(self.rests_on),
            "trusts": list(self.trusts),
        }


def read_resilience(node: Located) -> Resilience:
    node.format_number(FORMAT)

    def lines(name: str) -> tuple[str, ...]:
        return tuple(each.text() for each in node.field(name).items())

    return Resilience(
        constants=read_recorded_constants(node.field("constants")),
        lower=node.field("lower").rational(0, 1),
        upper=node.field("upper").rational(0, 1),
        potential=node.field("potential").text(),
        attack=lines("attack"),
        attack_basis=node.field("attack_basis").text(),
        reasons=lines("reasons"),
        rests_on=lines("rests_on"),
        trusts=lines("trusts"),
    )


def with_decimals(share: Fraction) -> str:
    return str(share) if share.denominator == 1 else f"{share} (about {float(share):.4f})"
