"""Reed–Solomon codes, with Gao's decoder for errors and erasures."""

from collections.abc import Mapping

from attrs import frozen

from onesixth_spec.finite_field import Field, Polynomial, add, field_of


@frozen
class ReedSolomon:
    """The values at 1, α, α², … of a polynomial over GF(2^m) of degree below k.

    Two such polynomials agree in at most k − 1 of the n positions.
    """

    field_bits: int
    """m."""
    length: int
    """n."""
    dimension: int
    """k."""

    def __attrs_post_init__(self) -> None:
        if not 1 <= self.dimension <= self.length < 2**self.field_bits:
            raise ValueError("a Reed–Solomon code needs 1 ≤ k ≤ n < 2^m")

    @property
    def field(self) -> Field:
        return field_of(self.field_bits)

    @property
    def distance(self) -> int:
        return self.length - self.dimension + 1

    def encode(self, message: Polynomial) -> list[int]:
        return [self.field.evaluate(message, point) for point in self.field.powers[: self.length]]

    def decode(self, symbols: Mapping[int, int]) -> Polynomial | None:
        """The message with 2·errors + erasures < `distance`, if there is one.

        `symbols` is by position, and leaves out the erased ones.
        """
        if len(symbols) < self.dimension:
            return None
        field = self.field
        previous, remainder = self._interpolate(symbols)
        previous_locator: Polynomial = ()
        locator: Polynomial = (1,)
        # Euclid's algorithm, stopped half way, ends with a locator that is 0 at each error.
        while 2 * (len(remainder) - 1) >= len(symbols) + self.dimension:
            quotient, following = field.divide(previous, remainder)
            previous, remainder = remainder, following
            next_locator = add(previous_locator, field.multiply(quotient, locator))
            previous_locator, locator = locator, next_locator
        message, rest = field.divide(remainder, locator)
        return message if not rest and len(message) <= self.dimension else None

    def _interpolate(self, symbols: Mapping[int, int]) -> tuple[Polynomial, Polynomial]:
        """The least polynomials that are 0 at these positions, and that take these values."""
        field = self.field
        vanishing: Polynomial = (1,)
        through: Polynomial = ()
        for position, symbol in symbols.items():
            point = field.powers[position]
            miss = symbol ^ field.evaluate(through, point)
            scale = field.over(miss, field.evaluate(vanishing, point))
            through = add(through, field.multiply((scale,), vanishing))
            vanishing = field.multiply((point, 1), vanishing)
        return vanishing, through
