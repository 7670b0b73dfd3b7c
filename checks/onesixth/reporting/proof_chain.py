"""The graph of which proof uses which claim."""

from collections.abc import Mapping
from graphlib import TopologicalSorter

from attrs import frozen

from onesixth.evidence.claim import Verdict
from onesixth.reporting.chain_layout import MARGIN, ChainBox, lay_out, svg_path
from onesixth.reporting.check_file import MAIN_THEOREM, Checked

_GAP_BETWEEN_PARTS = 36


@frozen
class ProofChain:
    boxes: tuple[ChainBox, ...]
    arrows: tuple[str, ...]
    """An SVG path from each claim to one that it rests on."""
    width: int
    height: int


def proof_chain(checked: Checked) -> ProofChain | None:
    """The chain in the repaired reading, or `None` if no verdict rests on another."""
    rows = {claim.id: claim.last for claim in checked.claims}
    uses = {row.id: row.rests_on for row in rows.values() if row.rests_on}
    if not uses:
        return None
    # A proof proves the claims that it rests on, whether or not they were asked for.
    proofs = (row for row in rows.values() if row.verdict is Verdict.PROVED)
    verdicts = {used: row.verdict for row in proofs for used in row.rests_on}
    verdicts |= {name: row.verdict for name, row in rows.items()}
    order = list(TopologicalSorter(uses).static_order())
    uses = _without_shortcuts(uses, order)
    trusts = {name: rows[name].trusts if name in rows else () for name in order}
    facts = checked.trusted

    def box(name: str) -> ChainBox:
        inherited = {fact for used in uses[name] for fact in trusts[used]}
        numbers = sorted(facts.index(fact) + 1 for fact in set(trusts[name]) - inherited)
        entering = "trusts " + ", ".join(map(str, numbers)) if numbers else ""
        return ChainBox(name, verdicts.get(name), entering)

    boxes = {name: box(name) for name in order}
    routes: list[list[ChainBox]] = []
    top: float = MARGIN
    for part in _connected_parts(uses):
        routes += lay_out({name: boxes[name] for name in order if name in part}, uses, top)
        placed = [each for route in routes for each in route]
        top = max(each.y + each.height for each in placed) + _GAP_BETWEEN_PARTS
    return ProofChain(
        tuple(boxes.values()),
        tuple(map(svg_path, routes)),
        width=round(max(each.x + each.width for each in placed)) + MARGIN,
        height=round(max(each.y + each.height for each in placed)) + MARGIN,
    )


def _without_shortcuts(
    uses: Mapping[str, tuple[str, ...]], order: list[str]
) -> dict[str, tuple[str, ...]]:
    """Leave out each arrow that others imply. `order` has a claim after all that it uses."""
    beneath: dict[str, set[str]] = {}
    kept = {}
    for name in order:
        direct = dict.fromkeys(uses.get(name, ()))
        indirect = {lower for used in direct for lower in beneath[used]}
        beneath[name] = indirect.union(direct)
        kept[name] = tuple(used for used in direct if used not in indirect)
    return kept


def _connected_parts(uses: Mapping[str, tuple[str, ...]]) -> list[set[str]]:
    """The groups of claims that arrows join, with the main theorem's first."""
    parts: list[set[str]] = []
    for name, used in uses.items():
        joined = {name, *used}
        apart = [part for part in parts if not part & joined]
        parts = [*apart, joined.union(*(part for part in parts if part & joined))]
    return sorted(parts, key=lambda part: (MAIN_THEOREM not in part, min(part)))
