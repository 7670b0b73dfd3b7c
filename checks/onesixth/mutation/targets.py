"""The modules whose functions are mutated, and the comparisons that should notice."""

from attrs import frozen


@frozen
class MutationTarget:
    module: str
    checks: tuple[str, ...]
    """Names of comparisons, with the cheapest likely killer first."""
    skipped: tuple[str, ...] = ()
    """Functions and classes that set up buffers, or have no counterpart on the other side."""
    name: str = ""
    """What `onesixth mutate` calls it. This stays the same if the module moves."""

    @property
    def side(self) -> str:
        return self.module.partition(".")[0].removeprefix("onesixth_")


def _target(name: str, checks: str, skipped: str = "", module: str = "") -> MutationTarget:
    path = f"onesixth_{module or name}"
    return MutationTarget(path, tuple(checks.split()), tuple(skipped.split()), name)


_SEARCH = "tree_intersection garbled_search boosting"
_BOOSTING = "boosted_output boosting"

PROTOCOL_LOGIC = (
    _target("spec.transcript_graph", "evaluate encode paths chain_decoder"),
    _target("spec.noiseless", "op_input otimes engine boosting", "Role turns party_from_table"),
    _target("spec.operations", "op_target op_input otimes"),
    _target("spec.layered", "suffix_distance encode paths"),
    _target("spec.labellings", "encode", "edge_number numbered_edges numbered_code"),
    _target("spec.decoding", "paths"),
    _target("spec.deficit", "paths list"),
    _target("spec.matches", "paths chain_decoder"),
    _target("spec.constants", "step variants", "Constants.drift_bound"),
    _target("spec.distribution", "step variants engine", "expectation"),
    _target("spec.protocol", "step variants compiled_loop engine", "message_count"),
    _target("spec.scaling", "scaling", "is_simulated is_resilient_run is_consistent_output"),
    _target("spec.boosting.intersection", _SEARCH, "Search.failure_bound"),
    _target("spec.boosting.protocol", _BOOSTING),
    _target("impl.inputs", "op_input otimes compiled_loop", module="impl.transcripts.inputs"),
    _target("impl.operations", "op_target op_input otimes", module="impl.transcripts.operations"),
    _target("impl.measures", "scaling suffix_distance"),
    _target("impl.portable", "encode list", module="impl.layered.portable"),
    _target("impl.dense", "dense_decoder list", module="impl.layered.dense"),
    _target(
        "impl.decoder",
        "dense_decoder decode chain_decoder paths",
        "most_matches new_decoder",
        module="impl.layered.decoder",
    ),
    _target(
        "impl.rules",
        "variants step compiled_loop",
        "Rules.fits_machine_words",
        module="impl.protocol.rules",
    ),
    _target("impl.protocol", "step variants engine", module="impl.protocol.decisions"),
    _target("impl.reaction", "step", module="impl.protocol.reaction"),
    _target("impl.party", "compiled_loop engine", module="impl.protocol.party"),
    _target("impl.boosting.search", _SEARCH),
    _target("impl.boosting.protocol", _BOOSTING),
)
"""What `mutate` measures unless modules are named."""

DATA_STRUCTURES = (
    _target(
        "impl.trie",
        "evaluate op_target op_input chain_decoder compiled_loop",
        module="impl.transcripts.trie",
    ),
    _target(
        "impl.codes", "keyed_codes dense_decoder chain_decoder engine", module="impl.layered.codes"
    ),
    _target("impl.chain", "chain_decoder", module="impl.layered.chain"),
    _target("impl.boosting.tree", _SEARCH),
    _target("impl.boosting.ranking", _SEARCH),
)
"""Mutated only when named in full. Many of their mutants just lose speed, and are slow to try."""

TARGETS = PROTOCOL_LOGIC + DATA_STRUCTURES

PROVED_MODULES = tuple(
    _target(f"spec.{name}", "") for name in ("protocol", "operations", "potential")
)
"""What `mutate --proofs` measures. The proofs read these modules' source."""
