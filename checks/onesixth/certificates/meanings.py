"""What the symbols of a statement stand for: in words, and for a figure of a run, in Python."""

import inspect
import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from textwrap import dedent
from typing import Any

from onesixth.core.model import facts, figures, moments
from onesixth_spec import bad_rounds, potential

_WORDS = {
    "epsilon": "ε.",
    "half_n0": "n0/2, where n0 is the length of the noiseless protocol.",
    "exponential": "exp.",
    # Coins and runs.
    "run": "Any sequence of coins. With the adversary's strategy fixed, it decides all else.",
    "step": "A number of coins tossed, which is the number of messages delivered.",
    "heads|tails": "The run with coin `step` + 1 set to that side.",
    "bias": "Any function. Clamped to [0, 1], it is `chance`.",
    "chance": "The probability of heads, after the first `step` coins.",
    "probability_.*": "The event's probability, given all but the last `coins_left` coins.",
    "run_rounds": "K, the number of messages.",
    "spent": "The corruption so far: the sum of α over rounds, or of δ_i over iterations.",
    "any_score": "Any score of a run, after so many coins.",
    # Protocol 3.
    "run_corruption": "α in round k: the share of that word's bits that were flipped.",
    "run_message_count": "The spec's K.",
    "run_scales": "With K, ε and δ as its last arguments: both outputs meet their scaling clause.",
    "run_is_consistent": "Each party's output agrees with its own input. The last argument is K.",
    "run_is_right": "Both parties output the true transcript. The last argument is K.",
    "run_in_s": "Round k is in S (Definition 6.8).",
    "run_misread": "In round k a token arrives whole, and does not decode to its sender's guess.",
    "run_PARTY_psi": "The party's ψ after k messages.",
    "run_PARTY_weight": "The weight of the party's guess after k messages.",
    "run_PARTY_correct": "After k messages, the party's guess is the true transcript.",
    "run_PARTY_value": "V after k messages: what Ψ comes to if the next round is outside S.",
    "run_PARTY_(own_)?potential": "The party's Ψ after k messages.",
    "run_PARTY_val": "The party's val, while message k is pending.",
    "run_PARTY_drift": "The expected change of the party's Ψ in round k.",
    "run_rho": "The receiver's ρ, while message k is pending.",
    "run_is_question": "Message k is a question.",
    "run_heard_(right|wrong)": "In round k the receiver hears the message sent, or another one.",
    "run_(expected|least)_update": "The mean, or the least, of the receiver's update in round k.",
    "run_round_outside": "Round k is not in S.",
    "run_window_outside": "None of the rounds k − 1, k and k + 1 is in S.",
    "run_claim_met": "Some side of the coin of round k meets the claim's hypothesis.",
    "run_claim_holds": "Each side of that coin that meets the hypothesis has the conclusion.",
    "PARTY_(path|history)_of_run": "The party's path U, or its history P, at the end of the run.",
    # Section 5. Paths and words are endless, and their layers count from 0.
    "root": "The root of any layered graph.",
    "move": "The head of the edge that leaves a vertex of layer i by a letter.",
    "label": "The code's symbol on that edge.",
    "vertex": "v(p[1:i]), the vertex that a path reaches in layer i.",
    "encoding": "C(p). Paths and words are endless, and indexed from 0.",
    "differences": "The Hamming distance of the first n symbols.",
    "near": "The first i symbols are under α apart in suffix distance.",
    "listed": "v is in the list L_i of the word w.",
    "decodes": "CDec(w[1:i]) = v.",
    "is_tree": "The m paths, cut at their `lengths`, enter no vertex by two edges.",
    "all_close": "Each of the m paths ends within layer n, and its encoding is close to w.",
    "repeats": "An earlier path has the edge that path j has in layer i.",
    "layer_agreement": "How many distinct edges of layer i have the label w[i].",
    "agreement": "agr(C(PT), w(PT)), for the union PT of the m paths.",
    "sensitive": "The first n layers of the code are ε-sensitive (Definition 5.6).",
    "injective": "In each of the first n layers, edges with one label lead to one vertex.",
    "misdecodings": "The places that Theorem 5.11 counts.",
    "size_of_s": "How many of the first rounds are in S.",
    # Section 4. A transcript, or a node, is its length and its bits as a number.
    "n0": "The length of the noiseless protocol.",
    "chunk": "ℓ.",
    "beta": "β, the number of iterations.",
    "search_length": "The bits that tree intersection takes.",
    "boosted_run": "The number of a run of Protocol 2. It fixes each coin and each corruption.",
    "runs": "How many runs there are.",
    "mass": "A run's probability.",
    "corruption": "δ_i.",
    "noiseless": "The transcript of an iteration's inner protocol, had there been no noise.",
    "log_fourth_(low|high)": "Any bounds on log⁴ n0.",
    "scales": "Two outputs meet the clause of Definition 4.2 that applies.",
    "true_prefix": "The true transcript's first bits, as a number.",
    "failed": "How many of the iterations before this one fail.",
    "heads_so_far": "How many of the first reference coins are heads.",
    "PARTY_says": "Any input: whether the party's bit after a transcript (length, number) is 1.",
    "PARTY_consistent": "The transcript agrees with the party's input.",
    "PARTY_holds": "A node is in the party's tree, before the iteration.",
    "PARTY_has": "A node is a key of the party's weights.",
    "PARTY_weight": "The party's weight of a node.",
    "PARTY_total": "The sum of the party's weights.",
    "PARTY_heard": "The transcript that the inner scheme gives the party.",
    "PARTY_confidence": "The confidence that the inner scheme gives the party.",
    "PARTY_finishes": "The party's search ends within so many first bits of an inner transcript.",
    "PARTY_finds_(length|number)": "The path with which that search ends.",
}

_READ_BY: dict[str, Callable[..., Any]] = {
    "run_in_s": bad_rounds.is_bad_round,
    "run_misread": moments.is_misread,
    "run_PARTY_potential": potential.potential,
    "run_(PARTY_(val|drift)|rho|is_question|heard_.*|.*_update|.*_outside)": facts.round_facts,
}
"""For the figures whose function is evaluated with the round, and is not held by the figure."""

_CALLS_SHOWN = 2


def _entry(table: dict[str, Any], name: str) -> Any:
    """A name may end in a number that keeps it apart from another."""
    patterns = {rf"({key.replace('PARTY', '(alice|bob)')})(_\d+)?": key for key in table}
    return next((table[key] for each, key in patterns.items() if re.fullmatch(each, name)), None)


def in_words(name: str) -> str:
    return _entry(_WORDS, name) or ""


def functions_of(name: str, symbol: Any) -> list[Callable[..., Any]]:
    """The Python that gives a figure its value. It is empty for any other symbol."""
    figure = figures.FIGURES.get(symbol.get_id())
    if figure is None:
        return []
    if function := _entry(_READ_BY, name):
        return [function]
    return list(dict.fromkeys(_held_by(figure.of_round or figure.of_moment)))


def _held_by(reader: object) -> Iterator[Callable[..., Any]]:
    """The functions that the core's own closures were given."""
    if isinstance(reader, partial):
        yield from _held_by(reader.func)
    elif inspect.isfunction(reader):
        if reader.__module__.startswith("onesixth.") and "<" in reader.__qualname__:
            for value in inspect.getclosurevars(reader).nonlocals.values():
                yield from _held_by(value)
        else:
            yield reader


def sources(functions: list[Callable[..., Any]]) -> list[str]:
    """Their texts, and those of the functions that they call by name, to a fixed depth."""
    found, texts = dict.fromkeys(functions), []
    for _ in range(_CALLS_SHOWN):
        named = (inspect.getclosurevars(each).globals.values() for each in list(found))
        called = [each for values in named for each in values if inspect.isfunction(each)]
        found |= dict.fromkeys(each for each in called if each.__module__.startswith("onesixth"))
    for function in found:
        with suppress(OSError):  # A function that `exec` made has no text.
            texts.append(dedent(inspect.getsource(function)).strip())
    return list(dict.fromkeys(texts))
