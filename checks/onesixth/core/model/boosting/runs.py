"""Every run of Protocol 2 as equations, read from the source of the spec's `boosted`.

A loop is read once, from any state, which gives the equation from one pass to the next. Only
tree intersection is not read: unknown functions stand for what it sends and finds.
"""

from collections.abc import Callable
from functools import cache, partial

import z3
from attrs import evolve, frozen

from onesixth.core.kernel import Formula, Theorem
from onesixth.core.model.boosting.clauses import ScalingClauses, read_clauses
from onesixth.core.model.boosting.containers import (
    NodeSet,
    WeightTable,
    WeightValues,
    as_tree,
    as_weights,
    compare_trees,
    prefixes_of,
)
from onesixth.core.model.boosting.loops import Counting, PathLoop, one_pass, path_loop
from onesixth.core.model.boosting.sizes import PaperSizes, read_sizes
from onesixth.core.model.boosting.transcripts import (
    N0,
    NODE,
    PLACE,
    HeardBits,
    ProtocolNode,
    as_node,
    bit_at,
    is_turn_of,
    says,
    size_of,
)
from onesixth.core.model.boosting.vocabulary import (
    BETA,
    CHUNK,
    ITERATION,
    NAMES,
    SEARCH_LENGTH,
    SIZES,
    all_that_was_heard,
    finished,
    node_of_run,
    noiseless,
)
from onesixth.core.model.reading import merged, never_fails, reading
from onesixth.core.symbolic.context import Context
from onesixth.core.symbolic.evaluator import Evaluator
from onesixth.core.symbolic.failures import raised, unsupported
from onesixth.core.symbolic.terms import lift
from onesixth.core.symbolic.values import Native, StandIn, Value, record
from onesixth.core.theorems import subterms
from onesixth_spec.boosting import protocol as spec
from onesixth_spec.boosting.intersection import Progress
from onesixth_spec.boosting.parameters import Parameters
from onesixth_spec.noiseless import Party, Role
from onesixth_spec.readings import REPAIRED
from onesixth_spec.scaling import Output


@frozen(eq=False)
class PartyRun:
    """What the spec makes one party do. The equations are about `ITERATION` and `NODE`."""

    role: Role
    starts: Formula
    """Its memory before the first iteration."""
    learns: Formula
    """Its memory after an iteration, from the one before."""
    new_edges: PathLoop
    """The loop that extends the path found by the bits that were heard."""
    first_leaf: PathLoop
    """The loop that finds the leaf to output if none has a vote."""
    chooses: Formula
    """No candidate is heavier than the one that `max` gives."""
    transcript: ProtocolNode
    """Its output, with the `confidence`."""
    confidence: Formula

    @property
    def equations(self) -> tuple[Formula, ...]:
        loops = self.new_edges, self.first_leaf
        passes = (each for loop in loops for each in (loop.starts, loop.goes_on))
        return self.starts, self.learns, self.chooses, *passes


@frozen(eq=False)
class BoostedRuns:
    """All that is read from the source of Section 4."""

    parties: dict[Role, PartyRun]
    inner_length: Formula
    played: Formula
    """The bit at `PLACE` of the noiseless inner transcript is the one that its speaker sends."""
    never_raises: Theorem
    clauses: ScalingClauses
    sizes: PaperSizes

    @property
    def equations(self) -> tuple[Formula, ...]:
        return self.played, *(each for party in self.parties.values() for each in party.equations)


class _SearchSizes(StandIn):
    length, coins = SEARCH_LENGTH, z3.Int("search_coins")


@frozen(eq=False)
class _UnsentBits(StandIn):
    """The bits that a search has yet to send in an exchange. Only the first can be read."""

    _context: Context
    _exist: Formula
    _first_is_one: Formula

    def __len__(self) -> Formula:
        raise unsupported("counting the unsent bits", "take the first one")

    def __getitem__(self, index: Value) -> Value:
        if type(index) is not int or index != 0:
            raise unsupported("this one of the unsent bits", "take the first one")
        self._context.require(self._exist, raised("IndexError: the search has ended"))
        return self._context.merger.either(self._first_is_one, "1", "0")


class _FreshCoins(StandIn):
    """Random bits that only one party may use."""

    owner: Role | None = None


def _party(role: Role, n0: Formula, next_bit: Value) -> Value:
    return record(Party, [("role", role), ("n0", n0), ("next_bit", next_bit)])


def _next_bit(role: Role, transcript: Value) -> Formula:
    return z3.If(says[role](*as_node(transcript).parts), 1, 0)


class _ProtocolReader:
    def __init__(self) -> None:
        self.evaluator = Evaluator(
            {
                Party: Native(self._inner_party),
                Parameters.search.fget: Native(lambda _parameters: _SearchSizes()),  # type: ignore[attr-defined]
                spec.tree_of: Native(prefixes_of),  # type: ignore[attr-defined]
                spec.intersect: Native(self._intersect),  # type: ignore[attr-defined]
                spec.follow: Native(self._follow),  # type: ignore[attr-defined]
                range: Native(lambda count: Counting(lift(count), self._count)),
                dict: self._on(WeightTable, dict, lambda weights: weights),
                sorted: self._on(WeightTable, sorted, lambda weights: weights),
                sum: self._on(WeightValues, sum, lambda values: values.total),
                max: self._on(WeightTable, max, self._heaviest),
            }
        )
        self._before = {role: self._memory(role, ITERATION) for role in Role}
        self._starts: dict[Role, Formula] = {}
        self._learns: dict[Role, Formula] = {}
        self._new_edges: dict[Role, PathLoop] = {}
        self._first_leaves: dict[Role, PathLoop] = {}
        self._choices: list[Formula] = []
        self._inner_parties: tuple[Value, ...] = ()
        self._is_iterating = False

    def _on(self, kind: type, built_in: Value, mine: Callable[..., Value]) -> Native:
        def call(*values: Value, **keywords: Value) -> Value:
            if len(values) == 1 and isinstance(values[0], kind):
                return mine(*values, **keywords)
            return self.evaluator.call_as_written(built_in, *values, **keywords)

        return Native(call)

    def _inner_party(self, role: Role, n0: Formula, next_bit: Value) -> Value:
        """`Party` checks the length. The first bit is the search's, which is not read."""
        self.evaluator.call_as_written(Party, role, n0, Native(lambda _transcript: 1))
        return _party(role, n0, next_bit)

    def _memory(self, role: Role, iteration: Formula) -> spec.Memory:
        names = NAMES[role]
        weights: Value = WeightTable(
            self.evaluator,
            lambda node: names.has(iteration, *node.parts),
            lambda node: names.weight(iteration, *node.parts),
            names.total(iteration),
        )
        tree: Value = NodeSet(lambda node: names.holds(iteration, *node.parts))
        return spec.Memory(tree, weights)

    def _same_memory(self, role: Role, iteration: Formula, memory: Value) -> Formula:
        names, weights = NAMES[role], as_weights(self.evaluator, memory.weights)
        return z3.And(
            names.holds(iteration, *NODE.parts) == as_tree(memory.tree).holds(NODE),
            names.has(iteration, *NODE.parts) == weights.has(NODE),
            names.weight(iteration, *NODE.parts) == weights.weight(NODE),
            names.total(iteration) == weights.total,
        )

    def _count(self, counting: Counting, variables: Value, body: Value) -> Value:
        if "memory" not in variables:
            role = variables["party"].role
            loop = path_loop(
                self.evaluator, f"{role}_first_leaf", counting, "leaf", variables, body
            )
            self._first_leaves[role] = _only(self._first_leaves, role, loop)
            return {**variables, "leaf": loop.end}
        self._is_iterating = True
        after, breaks = one_pass(variables, "memory", self._before, body, ITERATION)
        self.evaluator.require(breaks is False, unsupported("`break` here", "run every iteration"))
        for role in Role:
            start = self._same_memory(role, z3.IntVal(0), variables["memory"][role])
            self._starts[role] = _only(self._starts, role, start)
            step = self._same_memory(role, ITERATION + 1, after[role])
            self._learns[role] = z3.Implies(ITERATION >= 0, step)
        return {**variables, "memory": {role: self._memory(role, counting.count) for role in Role}}

    def _extend(self, role: Role, bits: HeardBits, variables: Value, body: Value) -> Value:
        loop = path_loop(self.evaluator, f"{role}_grown", bits, "grown", variables, body)
        # The spec reaches this loop only with a path, so nothing is claimed of it without one.
        loop = evolve(loop, goes_on=z3.Implies(finished(role), loop.goes_on))
        self._new_edges[role] = _only(self._new_edges, role, loop)
        return {**variables, "grown": loop.end}

    def _heard(self, role: Role, word: Formula, length: Formula) -> Value:
        return HeardBits(word, z3.IntVal(0), length, partial(self._extend, role))

    def _inner(self, *parties: Value) -> tuple[Output, ...]:
        if self._inner_parties or [party.role for party in parties] != list(Role):
            raise unsupported("this use of the inner scheme", "run it once, for Alice and Bob")
        self._inner_parties, outputs = parties, []
        for role in Role:
            _, word, length = all_that_was_heard(role)
            heard = self._heard(role, word, length)
            outputs.append(Output(heard, NAMES[role].confidence(ITERATION)))
        return tuple(outputs)

    def _coins(self, count: Value) -> _FreshCoins:
        if not self._is_iterating or count is not _SearchSizes.coins:
            raise unsupported(
                "this draw of coins", "draw the search's own number in each iteration"
            )
        return _FreshCoins()

    def _intersect(self, search: Value, role: Role, tree: Value, coins: Value) -> Role:
        if not isinstance(search, _SearchSizes) or tree is not self._before[role].tree:
            raise unsupported("this search", "search the party's own tree, with the agreed sizes")
        if not isinstance(coins, _FreshCoins) or coins.owner is role.other:
            raise unsupported("this search", "give each party fresh coins")
        coins.owner = role
        return role

    def _follow(self, role: Role, bits: HeardBits) -> Progress:
        self.evaluator.require(bits.start == 0, unsupported("this search", "start it at bit 0"))
        names, heard = NAMES[role], (ITERATION, bits.word, bits.length)
        ended = names.finishes(*heard)
        unsent: Value = _UnsentBits(self.evaluator, z3.Not(ended), names.searches_with(*heard))
        return Progress(unsent, self.evaluator.merger.either(ended, names.finds(*heard), None))

    def _heaviest(self, weights: WeightTable, key: Value) -> ProtocolNode:
        """One key of the greatest rank. Nothing that is proved depends on which."""
        best = node_of_run(f"heaviest_{len(self._choices)}")()
        self.evaluator.require(weights.has(best), raised("ValueError: max of nothing"))
        rank, best_rank = (
            self.evaluator.under(weights.has(node), partial(self.evaluator.call, key, node))
            for node in (NODE, best)
        )
        greatest = z3.And(weights.has(best), rank <= best_rank)
        self._choices.append(z3.Implies(weights.has(NODE), greatest))
        return best

    def _played(self) -> Formula:
        word, sent = noiseless(ITERATION), []
        for party in self._inner_parties:
            before = self._heard(party.role, word, PLACE)
            bit = merged(self.evaluator.evaluate(party.next_bit, before), lambda each: each == 1)
            speaks = z3.And(PLACE >= 0, party.n0 > PLACE, is_turn_of(party.role, PLACE))
            sent += [z3.Implies(speaks, bit_at(word, PLACE) == bit), size_of(word) == party.n0]
        return z3.And(sent)

    def runs(self) -> BoostedRuns:
        compare_trees(spec.tree_of)  # type: ignore[attr-defined]
        sizes = {"n0": N0, "chunk": CHUNK, "hash_length": None, "iterations": BETA}
        parameters, coins = record(Parameters, sizes.items()), Native(self._coins)
        evaluate = self.evaluator.evaluate
        scheme = evaluate(spec.boosted, Native(self._inner), parameters, REPAIRED, coins)
        outputs = evaluate(scheme, *(_party(r, N0, Native(partial(_next_bit, r))) for r in Role))
        found = (self._starts, self._new_edges, self._first_leaves, self._choices, outputs)
        if any(len(each) != len(Role) for each in found):
            raise unsupported("this form of Protocol 2", "keep its loops, and one max a party")
        parties = {
            role: PartyRun(
                role,
                self._starts[role],
                self._learns[role],
                self._new_edges[role],
                self._first_leaves[role],
                chooses,
                as_node(output.transcript),
                merged(output.confidence, lambda each: each),
            )
            for role, chooses, output in zip(Role, self._choices, outputs, strict=True)
        }
        # These have one set of names for a whole run, so they may not differ between iterations.
        once = [*self._choices, *(loop.goes_on for loop in self._first_leaves.values())]
        once += [loop.starts for loop in self._first_leaves.values()]
        if any(term.eq(ITERATION) for term in subterms(z3.And(once))):
            raise unsupported("a max or a range within an iteration", "keep them for the output")
        played, inner_length = self._played(), self._inner_parties[0].n0
        # `max` finds a key if there is one. That does not depend on the rest of the equations.
        maxima = [
            z3.substitute(each.chooses, *zip(NODE.parts, each.first_leaf.end.parts, strict=True))
            for each in parties.values()
        ]
        safe = never_fails("protocol-2", self.evaluator, [SIZES], maxima)
        return BoostedRuns(parties, inner_length, played, safe, read_clauses(), read_sizes())


def _only(known: dict[Role, Value], role: Role, value: Value) -> Value:
    """A second set of equations for the same names could contradict the first."""
    if role in known:
        raise unsupported("a second loop of this kind", "use one for each party")
    return value


@cache
def boosted_runs() -> BoostedRuns:
    """Raises `UnprovedError` if the spec's source cannot be read, or can raise an exception."""
    reader = _ProtocolReader()
    return reading(reader.evaluator, reader.runs)
