"""The cases of a claim about layered codes: a small code, a word and an ε."""

from collections.abc import Iterator
from fractions import Fraction
from functools import lru_cache
from itertools import product
from random import Random

from attrs import evolve, frozen

from onesixth.cases.sensitivity import decide_sensitive
from onesixth.cases.small_codes import (
    MOST_DEPTH,
    Labels,
    SmallCode,
    all_codes,
    code_document,
    random_code,
    read_code,
)
from onesixth.evidence.records import read_epsilon
from onesixth.files.located import Located
from onesixth.files.writing import Document
from onesixth_spec import deficit
from onesixth_spec.layered import LayeredCode, Word


@frozen
class CodeCase:
    """A layered code, a word as long as the code is deep, and an ε in (0, 1)."""

    _table: SmallCode
    word: Word
    """One symbol for each layer."""
    epsilon: Fraction
    """The ε of the lists and of sensitivity."""

    @property
    def code(self) -> LayeredCode[int]:
        """The code as the spec takes it. Vertices are numbered from 0 in each layer."""
        return self._table.code

    @property
    def depth(self) -> int:
        """n, the number of layers below the root."""
        return len(self.word)

    @property
    def sensitive(self) -> bool:
        """Whether the code is ε-sensitive (Definition 5.6)."""
        return _sensitive(self._table, self.epsilon)

    @property
    def lists(self) -> list[set[int]]:
        """L_1 to L_n."""
        code = self.code
        table, lists = deficit.root_table(code), []
        for layer, symbol in enumerate(self.word):
            table = deficit.next_table(code, self.epsilon, table, layer, symbol)
            lists.append(deficit.listed(table))
        return lists


@lru_cache(maxsize=64)
def _sensitive(table: SmallCode, epsilon: Fraction) -> bool:
    return decide_sensitive(table.code, table.depth, epsilon)


def case_document(case: CodeCase) -> Document:
    return {"code": code_document(case._table), "word": case.word, "epsilon": case.epsilon}


def read_case(node: Located) -> CodeCase:
    fields = node.fields(["code", "word", "epsilon"])
    table = read_code(fields["code"])
    word = tuple(symbol.integer(0, table.size - 1) for symbol in fields["word"].items(table.depth))
    return CodeCase(table, word, read_epsilon(fields["epsilon"]))


def fractions_up_to(denominator: int) -> list[Fraction]:
    """The fractions strictly between 0 and 1, the simplest first."""
    every = (Fraction(top, end) for end in range(2, denominator + 1) for top in range(1, end))
    return list(dict.fromkeys(every))


def low_epsilons(depth: int) -> list[Fraction]:
    """The low end of each range of ε on which the lists, ⌊εn⌋ and ⌊2εn⌋ stay the same."""
    halves = (Fraction(top, 2 * depth) for top in range(1, 2 * depth))
    return list(dict.fromkeys([Fraction(1, 2 * depth + 1), *fractions_up_to(depth), *halves]))


def high_epsilons(depth: int) -> list[Fraction]:
    """A value just under the high end of each range of ε on which the lists stay the same."""
    return [end - Fraction(1, 1000) for end in (Fraction(1), *fractions_up_to(depth))]


def all_cases(most_depth: int, width: int, below: Fraction | int = 1) -> Iterator[CodeCase]:
    """Every code and word up to renaming, the shallowest first, at each low ε under `below`."""
    for depth in range(1, most_depth + 1):
        epsilons = [epsilon for epsilon in low_epsilons(depth) if epsilon < below]
        for table in all_codes(depth, width):
            letters = [[*table.symbols(layer), table.size - 1] for layer in range(depth)]
            for epsilon, word in product(epsilons, product(*letters)):
                yield CodeCase(table, word, epsilon)


def all_match_cases(most_depth: int, width: int) -> Iterator[CodeCase]:
    """Every set of edges that a word can match, at each high ε. Prefix trees see nothing else."""
    for depth in range(1, most_depth + 1):
        tables = all_codes(depth, width, Labels.MATCHES)
        for table, epsilon in product(tables, high_epsilons(depth)):
            yield CodeCase(table, (0,) * depth, epsilon)


def random_cases(
    random: Random, count: int, depth: int, width: int, sizes: range, below: Fraction | int = 1
) -> Iterator[CodeCase]:
    """Words that mostly follow one path, and otherwise take some other label of the layer."""
    epsilons = [epsilon for epsilon in low_epsilons(depth) if epsilon < below]
    for _ in range(count):
        table = random_code(random, depth, width, random.choice(sizes))
        sent = table.code.encode("".join(random.choice("01") for _ in range(depth)))
        word = tuple(
            symbol if random.random() < 0.6 else random.choice([*table.symbols(layer), 0])
            for layer, symbol in enumerate(sent)
        )
        yield CodeCase(table, word, random.choice(epsilons))


def smaller_cases(case: CodeCase) -> Iterator[CodeCase]:
    """The case with fewer layers, a simpler ε, or one number lowered to 0."""
    table = case._table
    for depth in range(1, case.depth):
        shallow = evolve(table, children=table.children[:depth], labels=table.labels[:depth])
        yield CodeCase(shallow, case.word[:depth], case.epsilon)
    for epsilon in fractions_up_to(min(case.epsilon.denominator - 1, 2 * MOST_DEPTH)):
        yield evolve(case, epsilon=epsilon)
    for layer, rows in enumerate(table.labels):
        for lowered in _lowered(case.word[layer : layer + 1]):
            yield evolve(case, word=case.word[:layer] + lowered + case.word[layer + 1 :])
        for at, row in enumerate(rows):
            for lowered in _lowered(row):
                changed = (*rows[:at], lowered, *rows[at + 1 :])
                labels = (*table.labels[:layer], changed, *table.labels[layer + 1 :])
                yield evolve(case, table=evolve(table, labels=labels))


def _lowered(numbers: tuple[int, ...]) -> Iterator[tuple[int, ...]]:
    return ((*numbers[:at], 0, *numbers[at + 1 :]) for at, number in enumerate(numbers) if number)
