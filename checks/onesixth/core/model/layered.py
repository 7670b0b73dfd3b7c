"""The definitions of Section 5 and Definition 6.8, as formulas.

Z3 knows nothing of the sorts, nor of `root`, `move` and `label`, so a theorem holds for every
layered graph and code. Paths and words are endless, and indexed by layer from 0.
"""

import z3
from z3 import And, Implies, Not, Or

from onesixth.core.axioms.layered import LISTS, TREES
from onesixth.core.kernel import Formula
from onesixth.core.model.notions import epsilon, exists, for_all, recursive, sequence, total

VERTEX, LETTER, SYMBOL = map(z3.DeclareSort, ("Vertex", "Letter", "Symbol"))
"""The graph's vertices, its input alphabet, and the code's output alphabet."""
PATH, WORD = z3.ArraySort(z3.IntSort(), LETTER), z3.ArraySort(z3.IntSort(), SYMBOL)

root = z3.Const("root", VERTEX)
move = z3.Function("move", z3.IntSort(), VERTEX, LETTER, VERTEX)
label = z3.Function("label", z3.IntSort(), VERTEX, LETTER, SYMBOL)

i, j, k, m, n, t, rounds = z3.Ints("i j k m n t rounds")
alpha, beta = z3.Reals("alpha beta")
u, v = z3.Consts("u v", VERTEX)
p, q = z3.Consts("p q", PATH)
r, s, w = z3.Consts("r s w", WORD)

EPSILON_IN_RANGE = And(epsilon > 0, epsilon < 1)
WITHIN_THE_CODE = And(rounds >= 0, 2 * rounds <= n)
"""Each round takes two of the n layers."""


def below(number: Formula, end: Formula) -> Formula:
    return And(number >= 0, number < end)


# Suffix distance, paths and codes (Definitions 5.1 to 5.3).

differences = total("differences", [r, s, n], lambda i: r[i] != s[i])
near = for_all(
    "near",
    [r, s, alpha, i],
    [j],
    Implies(below(j, i), differences(r, s, i) - differences(r, s, j) < alpha * (i - j)),
)
"""The first i symbols of r and s are under α apart in suffix distance."""
far_prefixes = total("far_prefixes", [r, s, alpha, n], lambda i: Not(near(r, s, alpha, i + 1)))

vertex = recursive("vertex", [p, i], root, lambda before: move(i - 1, before, p[i - 1]))
"""v(p[1:i])."""
encoding = sequence("encoding", [p], i, label(i, vertex(p, i), p[i]))
"""C(p)."""


def matches(path: Formula, word: Formula, layer: Formula) -> Formula:
    return encoding(path)[layer] == word[layer]


def close(path: Formula, word: Formula, length: Formula) -> Formula:
    return near(encoding(path), word, 1 - epsilon, length)


# The lists and CDec (Section 5.2, Definition 5.10).

listed = exists("listed", [w, i, v], [p], And(vertex(p, i) == v, close(p, w, i)), mirrors=LISTS)
"""v is in L_i."""
decodes = for_all("decodes", [w, i, v], [u], listed(w, i, u) == (u == v), mirrors=LISTS)
"""CDec(w[1:i]) = v."""
ambiguous = exists("ambiguous", [w, i], [u, v], And(u != v, listed(w, i, u), listed(w, i, v)))
"""L_i holds more than one vertex."""
ambiguous_lists = total("ambiguous_lists", [w, n], lambda i: ambiguous(w, i + 1))
misdecodings = total(
    "misdecodings",
    [p, w, n],
    lambda i: And(matches(p, w, i), Not(decodes(w, i + 1, vertex(p, i + 1)))),
)
"""The places that Theorem 5.11 counts."""
has_continuation = exists(
    "has_continuation",
    [w, n],
    [r, v],
    And(ambiguous_lists(w, n) <= ambiguous_lists(r, n), listed(r, n, v)),
)
"""Some word r has at least as many long lists as w, and a vertex in its list L_n."""

# Prefix trees and sensitivity (Section 5.2, Definition 5.6). A subgraph is the union of m rooted
# paths, where path j is the first lengths[j] edges of paths[j].

paths = z3.Array("paths", z3.IntSort(), PATH)
lengths = z3.Array("lengths", z3.IntSort(), z3.IntSort())
ends = z3.Array("ends", z3.IntSort(), VERTEX)


def same_edge(first: Formula, second: Formula, layer: Formula) -> Formula:
    return And(vertex(first, layer) == vertex(second, layer), first[layer] == second[layer])


is_tree = for_all(
    "is_tree",
    [paths, lengths, m, n],
    [j, k, i],
    Implies(
        And(below(j, m), below(k, m), below(i, n), i < lengths[j], i < lengths[k]),
        Implies(
            vertex(paths[j], i + 1) == vertex(paths[k], i + 1), same_edge(paths[j], paths[k], i)
        ),
    ),
    mirrors=TREES,
)
"""Down to layer n, the union enters no vertex by two edges."""
all_close = for_all(
    "all_close",
    [paths, lengths, m, w, n],
    [j],
    Implies(below(j, m), And(below(lengths[j], n + 1), close(paths[j], w, lengths[j]))),
    mirrors=TREES,
)
ends_at = for_all(
    "ends_at",
    [paths, lengths, m, ends],
    [j],
    Implies(below(j, m), vertex(paths[j], lengths[j]) == ends[j]),
    mirrors=TREES,
)


def is_prefix_tree(
    paths: Formula, lengths: Formula, count: Formula, word: Formula, depth: Formula
) -> Formula:
    return And(is_tree(paths, lengths, count, depth), all_close(paths, lengths, count, word, depth))


all_listed = for_all(
    "all_listed",
    [ends, lengths, m, w, n],
    [j],
    Implies(below(j, m), And(below(lengths[j], n + 1), listed(w, lengths[j], ends[j]))),
    mirrors=TREES,
)
"""The m vertices, with ends[j] in layer lengths[j], are a subset of L."""
has_prefix_tree = exists(
    "has_prefix_tree",
    [ends, lengths, m, w, n],
    [paths],
    And(ends_at(paths, lengths, m, ends), is_prefix_tree(paths, lengths, m, w, n)),
    mirrors=TREES,
)

repeats = exists(
    "repeats",
    [paths, lengths, j, i],
    [k],
    And(below(k, j), i < lengths[k], same_edge(paths[k], paths[j], i)),
    mirrors=TREES,
)


def adds_edge(paths: Formula, lengths: Formula, number: Formula, layer: Formula) -> Formula:
    """The path with this number has an edge in the layer, and no earlier path has that edge."""
    return And(layer < lengths[number], Not(repeats(paths, lengths, number, layer)))


layer_edges = total(
    "layer_edges", [paths, lengths, i, m], lambda j: adds_edge(paths, lengths, j, i), mirrors=TREES
)
edges = total(
    "edges", [paths, lengths, m, n], lambda i: layer_edges(paths, lengths, i, m), mirrors=TREES
)
"""|PT|."""
layer_agreement = total(
    "layer_agreement",
    [paths, lengths, w, i, m],
    lambda j: And(adds_edge(paths, lengths, j, i), matches(paths[j], w, i)),
    mirrors=TREES,
)
agreement = total(
    "agreement",
    [paths, lengths, m, w, n],
    lambda i: layer_agreement(paths, lengths, w, i, m),
    mirrors=TREES,
)
"""agr(C(PT), w(PT))."""

sensitive = for_all(
    "sensitive",
    [n],
    [w, paths, lengths, m],
    Implies(
        is_prefix_tree(paths, lengths, m, w, n),
        agreement(paths, lengths, m, w, n) <= (1 + epsilon) * n,
    ),
    mirrors=TREES,
)
"""The first n layers of the code are ε-sensitive."""
injective = for_all(
    "injective",
    [n],
    [p, q, i],
    Implies(And(below(i, n), matches(p, encoding(q), i)), vertex(p, i + 1) == vertex(q, i + 1)),
)
"""In each of the first n layers, edges with one label lead to one vertex."""

# The set S (Definition 6.8). A run is any two paths U_A and U_B, and any two words P_A and P_B.

alice_path, bob_path = z3.Consts("alice_path bob_path", PATH)
alice_history, bob_history = z3.Consts("alice_history bob_history", WORD)
RUN = (alice_path, bob_path, alice_history, bob_history)


def token_matches(path: Formula, word: Formula, round_number: Formula) -> Formula:
    layer = 2 * round_number
    return And(matches(path, word, layer - 2), matches(path, word, layer - 1))


def misread(path: Formula, word: Formula, round_number: Formula) -> Formula:
    """Clause (i) fails for this path and history."""
    layer = 2 * round_number
    decoded = decodes(word, layer, vertex(path, layer))
    return And(token_matches(path, word, round_number), Not(decoded))


def confused(first: Formula, second: Formula, round_number: Formula) -> Formula:
    """Clause (ii) fails."""
    apart = vertex(first, 2 * round_number) != vertex(second, 2 * round_number)
    return And(token_matches(first, encoding(second), round_number), apart)


def in_s(
    alice_path: Formula,
    bob_path: Formula,
    alice_history: Formula,
    bob_history: Formula,
    round_number: Formula,
) -> Formula:
    clause_one = [
        misread(path, history, round_number)
        for path in (alice_path, bob_path)
        for history in (alice_history, bob_history)
    ]
    return Or(*clause_one, confused(alice_path, bob_path, round_number))


misreadings = total("misreadings", [p, w, rounds], lambda k: misread(p, w, k + 1))
size_of_s = total("size_of_s", [*RUN, rounds], lambda k: in_s(*RUN, k + 1))
"""How many of the rounds from 1 to `rounds` are in S."""
