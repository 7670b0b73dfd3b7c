"""What a claim says, as the verdict sees it. Only the core may make a `Statement`."""

import z3
from attrs import frozen

from onesixth.core.kernel import Formula, Theorem, implication
from onesixth_spec.constants import Constants
from onesixth_spec.readings import Reading


@frozen(eq=False, kw_only=True)
class Statement:
    """Under the `hypotheses`, `given` implies `conclusion`, for every value of the constants."""

    claim_id: str
    given: tuple[Formula, ...] = ()
    conclusion: Formula
    hypotheses: tuple[Theorem, ...] = ()
    """Made by `assume`. One that holds for all values of a constant cannot be part of `given`."""
    rules: Constants | None = None
    """The constants or the variant that it is about, if it depends on them."""
    reading: Reading | None = None
    """The reading that it is about, if the two differ."""
    trusts: tuple[str, ...] = ()
    """What is taken on trust in reading the formula as the claim. A proof cannot use these."""

    @property
    def hypothesis_sentences(self) -> tuple[str, ...]:
        return tuple(premise.sentence for each in self.hypotheses for premise in each.hypotheses)

    @property
    def formula(self) -> Formula:
        """That of `prove(name, conclusion, given=given)`."""
        cast = z3.BoolSort().cast
        return implication([cast(each) for each in self.given], cast(self.conclusion))
