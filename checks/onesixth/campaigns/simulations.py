"""The cells of a [[simulation]] block."""

from pathlib import Path

from onesixth.campaigns.axes import Axis, named_file, read_epsilon, read_even
from onesixth.campaigns.cells import RIGHT, WRONG, CellResult, Loaded, Settings, arguments, digest
from onesixth.files.located import Located
from onesixth.files.parties import party_document
from onesixth.runtime.user_functions import python_file
from onesixth.simulation.plan import CHANNELS, plan_run
from onesixth.simulation.protocols import BUILT_IN, load_protocol
from onesixth.simulation.simulate import simulate
from onesixth_impl.channels.attacks import ATTACKS
from onesixth_spec.noiseless import Party, Role


def _refuse_code(node: Located) -> None:
    if python_file(node.text().strip()):
        node.fail("a campaign file never runs code; call onesixth.simulate_batch from Python")


def _protocol(node: Located) -> str | Loaded:
    _refuse_code(node)
    if not Path(name := node.text().strip()).suffix:
        return node.choice(BUILT_IN)
    with node.blamed():
        table = load_protocol(named_file(node), None, 0)
    parties = Party(Role.ALICE, table.n0, table.alice), Party(Role.BOB, table.n0, table.bob)
    return Loaded(name, table, digest([party_document(party) for party in parties]))


def _adversary(node: Located) -> str:
    _refuse_code(node)
    return node.choice(ATTACKS)


AXES = {
    "protocol": Axis(_protocol, "random"),
    "n0": Axis(read_even, None),
    "epsilon": Axis(read_epsilon, None, fractional=True),
    "rounds": Axis(read_even, None),
    "channel": Axis(lambda node: node.choice(CHANNELS), None),
    "symbol_bits": Axis(lambda node: node.integer(1), None),
    "adversary": Axis(_adversary, "random"),
    "budget": Axis(lambda node: node.rational(0, 1), None, fractional=True),
}


def settled(settings: Settings) -> Settings:
    """With the defaults filled in. Raises `InputError` if the run would be refused."""
    plan = plan_run(**arguments(settings))
    return {
        **settings,
        "n0": plan.protocol.n0,
        "epsilon": plan.epsilon,
        "rounds": plan.rounds,
        "channel": plan.channel,
        "symbol_bits": plan.symbol_bits,
        "budget": plan.budget,
    }


def run(settings: Settings) -> CellResult:
    result = simulate(**arguments(settings))
    figures = {
        "spent": result.corruption,
        "alice_right": result.alice.transcript == result.truth,
        "bob_right": result.bob.transcript == result.truth,
        "alice_confidence": result.alice.confidence,
        "bob_confidence": result.bob.confidence,
        "rate": result.rate,
        "scaling_epsilon": result.scaling_epsilon,
        "scaling_clause": result.clause,
        "scaling_good": result.good,
    }
    return CellResult(RIGHT if result.right else WRONG, "one run", figures)
