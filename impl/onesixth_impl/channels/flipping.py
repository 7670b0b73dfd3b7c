"""Flips of an exact number of bits, at random places."""

from onesixth_impl.compiling import Array, entry
from onesixth_impl.mixing import draw


def _pick_bits(allowed: Array, picked: Array, count: int, key: int) -> None:
    """Set `count` more bits of the bytes `picked`, each among those set in `allowed`.

    It draws until it hits a free place, so a fair share of the places should stay free.
    """
    places, counter = 8 * len(allowed), 0
    while count > 0:
        number = draw(key, counter)
        counter += 1
        for half in (number >> 31, number & 0x7FFFFFFF):
            place = half * places >> 31
            byte, shift = place >> 3, place & 7
            is_free = (int(allowed[byte]) & ~int(picked[byte])) >> shift & 1 & (count > 0)
            picked[byte] |= is_free << shift
            count -= is_free


pick_bits = entry(_pick_bits)
