"""Small noiseless protocols and runs, for tests of the spec."""

from fractions import Fraction
from itertools import product

from onesixth_spec.distribution import sample
from onesixth_spec.execution import Instance, deliver, start
from onesixth_spec.labellings import numbered_code
from onesixth_spec.noiseless import Party, Role, party_from_table, turns
from onesixth_spec.protocol import Setup
from onesixth_spec.received import ReceivedNear, uncorrupted
from onesixth_spec.symbols import Message

EPSILON = Fraction(1, 200)


def reciting(role, transcript):
    """A party that says its bits of `transcript`, whatever it hears."""
    return Party(role, len(transcript), lambda so_far: int(transcript[len(so_far)]))


def every_party(role, n0):
    rows = turns(role, n0)
    tables = (dict(zip(rows, bits, strict=True)) for bits in product((0, 1), repeat=len(rows)))
    return [party_from_table(role, n0, table) for table in tables if table.get("", 1) == 1]


def reciting_instance(transcript, setup=None):
    setup = setup or Setup(numbered_code(len(transcript)), EPSILON)
    return Instance(setup, reciting(Role.ALICE, transcript), reciting(Role.BOB, transcript))


def near(token, delta, distance=0):
    return ReceivedNear(((Message(token, delta), Fraction(distance)),))


def play(instance, *words, coin=Fraction(0)):
    """The moment after some messages. `None` stands for the message as it was sent."""
    moment = start(instance)
    for word in words:
        received = word or uncorrupted(instance.ecc, moment.message)
        moment = sample(deliver(instance, moment, received), coin).after
    return moment
