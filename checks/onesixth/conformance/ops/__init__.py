"""For each op of the adapter protocol, the requests that test it."""

from onesixth.conformance.ops.codes import ENCODE, SUFFIX_DISTANCE
from onesixth.conformance.ops.lists import DECODE, LIST
from onesixth.conformance.ops.scaling import SCALING
from onesixth.conformance.ops.steps import STEP
from onesixth.conformance.ops.transcripts import EVALUATE, OP_INPUT, OP_TARGET, OTIMES

_ALL = (EVALUATE, OP_INPUT, OP_TARGET, OTIMES, SUFFIX_DISTANCE, ENCODE, LIST, DECODE, STEP, SCALING)
OPS = {op.name: op for op in _ALL}
