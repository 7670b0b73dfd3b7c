"""The spec, set up to run what a plan describes."""

from onesixth.cases.cached_decoding import matching_decoder, table_setup
from onesixth.simulation.on_spec.engine import as_received as as_received
from onesixth.simulation.on_spec.instance import long_run_instance
from onesixth.simulation.plan import RunPlan
from onesixth_spec.execution import Instance
from onesixth_spec.keyed import KeyedCode
from onesixth_spec.noiseless import Role
from onesixth_spec.protocol import Setup

_PATIENCE = 10**7
"""Steps of the spec's decoders, of a few microseconds each."""

_LONGEST_TRUTH = 50_000
"""The spec finds the true transcript in quadratic time."""


def _by_table(plan: RunPlan) -> int:
    return _PATIENCE // (32 << min(plan.protocol.n0 + 3, 64))


def _by_matches(plan: RunPlan) -> int:
    """Each of 4 symbols a message tries its preimages, each against every earlier match."""
    dropped = max(0, plan.protocol.n0 + 3 - plan.symbol_bits)
    long_strings = 1 + min(plan.protocol.n0, 1000) // 20
    return int((_PATIENCE / (4 * long_strings)) ** 0.5) >> dropped


def affordable_messages(plan: RunPlan) -> int:
    """About as many messages as the spec runs in half a minute, or all if nothing else can."""
    if plan.on_spec:
        return plan.rounds
    return max(_by_table(plan), _by_matches(plan)) if plan.protocol.n0 <= _LONGEST_TRUTH else 0


def spec_instance(plan: RunPlan, *, by_table: bool = False) -> Instance:
    """It decodes by the deficit table if that is asked for or is the quicker."""
    if plan.on_spec:
        return long_run_instance(plan.protocol, plan.code, plan.epsilon, plan.constants)
    keyed = KeyedCode(plan.code.key, plan.protocol.n0, plan.symbol_bits)
    code = keyed.layered
    if by_table or _by_table(plan) > _by_matches(plan):
        setup = table_setup(code, plan.epsilon, plan.constants)
    else:
        decoder = matching_decoder(code, keyed.preimages, plan.epsilon)
        setup = Setup(code, plan.epsilon, plan.constants, decoder)
    return Instance(setup, plan.protocol.party(Role.ALICE), plan.protocol.party(Role.BOB))
