"""Z3's terms in the checker's language, which is strict SMT-LIB."""

import re
from fractions import Fraction
from itertools import combinations, count
from typing import Any

import z3

from onesixth.certificates.verify import LITERALS, OPERATORS, Expr, Language
from onesixth.core.kernel import Formula
from onesixth.core.symbolic.terms import lift
from onesixth.errors import HarnessError

_OPERATORS = {
    z3.Z3_OP_TRUE: "true",
    z3.Z3_OP_FALSE: "false",
    z3.Z3_OP_NOT: "not",
    z3.Z3_OP_AND: "and",
    z3.Z3_OP_OR: "or",
    z3.Z3_OP_XOR: "distinct",
    z3.Z3_OP_IMPLIES: "=>",
    z3.Z3_OP_ITE: "ite",
    z3.Z3_OP_EQ: "=",
    z3.Z3_OP_DISTINCT: "distinct",
    z3.Z3_OP_LT: "<",
    z3.Z3_OP_LE: "<=",
    z3.Z3_OP_GT: ">",
    z3.Z3_OP_GE: ">=",
    z3.Z3_OP_ADD: "+",
    z3.Z3_OP_SUB: "-",
    z3.Z3_OP_UMINUS: "-",
    z3.Z3_OP_MUL: "*",
    z3.Z3_OP_DIV: "/",
    z3.Z3_OP_IDIV: "div",
    z3.Z3_OP_MOD: "mod",
    z3.Z3_OP_TO_REAL: "to_real",
    z3.Z3_OP_TO_INT: "to_int",
    z3.Z3_OP_SELECT: "select",
}
_RESERVED = re.compile(
    "true|false|select|store|xor|abs|is_int|as|let|match|par|exists|forall|lambda|is|update|exp|"
    "sqrt|(arc)?(sin|cos|tan|sec|csc|cot)|concat|bag|tuple|sep|wand|pto|fp|push|pop|exit|reset|echo|"
    "assert|Array|String|Seq|Set|Bag|Tuple|Table|Relation|RegLan|BitVec"
)
"""Names that SMT-LIB or cvc5 has a use for."""


class Transcriber:
    """Each symbol gets a plain name of its own, which does not depend on what else Z3 has seen."""

    def __init__(self, *named_first: Formula) -> None:
        self.language = Language()
        self.sorts: list[dict[str, Any]] = []
        """As a manifest lists them."""
        self.declarations: dict[str, Any] = {}
        """Z3's declaration of each function, by its name here."""
        self._terms: dict[int, Expr] = {}
        self._heads: dict[int, str] = {}
        self._sorts: dict[int, str] = {}
        self._alive: list[Formula] = []
        """Z3 gives the address of a term that it has freed to the next."""
        for each in named_first:
            self(each)

    def __call__(self, formula: Formula) -> Expr:
        # Z3's classes take ten times as long as its plain functions.
        self._alive.append(root := lift(formula))
        context, known, waiting = root.ctx_ref(), self._terms, [root.ast]
        while waiting:
            if (term := waiting[-1]).value in known:
                waiting.pop()
                continue
            places = range(z3.Z3_get_app_num_args(context, term))
            parts = [z3.Z3_get_app_arg(context, term, place) for place in places]
            if missing := [each for each in parts if each.value not in known]:
                waiting += reversed(missing)
            else:
                known[term.value] = self._applied(root.ctx, term, [known[p.value] for p in parts])
        return known[root.ast.value]

    def connected(self, head: str, parts: list[Expr]) -> Expr:
        """SMT-LIB has no `and`, `or`, `+` or `*` of under two arguments."""
        if len(parts) > 1:
            return self.language.apply(head, *parts)
        return parts[0] if parts else self.language.apply("true" if head == "and" else "false")

    def _applied(self, context: z3.Context, term: Any, parts: list[Expr]) -> Expr:
        apply, symbol = self.language.apply, z3.Z3_get_app_decl(context.ref(), term)
        kind = z3.Z3_get_decl_kind(context.ref(), symbol)
        head = _OPERATORS.get(kind)
        if head in ("and", "or", "+", "*"):
            return self.connected(head, parts)
        if head == "distinct":
            return self.connected("and", [apply(head, *pair) for pair in combinations(parts, 2)])
        if head:
            return apply(head, *parts)
        if kind == z3.Z3_OP_ANUM:
            value = Fraction(z3.Z3_get_numeral_string(context.ref(), term))
            return self._number(value, z3.ArithRef(term, context).is_real())
        return apply(self.name_of(z3.FuncDeclRef(symbol, context)), *parts)

    def _number(self, value: Fraction, is_real: bool) -> Expr:
        apply = self.language.apply
        size = apply(f"{abs(value.numerator)}{'.0' * is_real}")
        if value.denominator > 1:
            size = apply("/", size, apply(f"{value.denominator}.0"))
        return apply("-", size) if value < 0 else size

    def name_of(self, symbol: Any) -> str:
        if symbol.get_id() not in self._heads:
            sorts = [self._sort(symbol.domain(at)) for at in range(symbol.arity())]
            sorts.append(self._sort(symbol.range()))
            if symbol.kind() == z3.Z3_OP_UNINTERPRETED:
                self._heads[symbol.get_id()] = name = self._new_name(symbol.name())
                self.declarations[name] = symbol
                self.language.declare(name, sorts)
            elif symbol.get_id() not in self._heads:  # A record's functions come with its sort.
                raise HarnessError(f"Z3's `{symbol.name()}` has no form in a certificate")
        return self._heads[symbol.get_id()]

    def _sort(self, sort: Any) -> str:
        if sort.kind() in (z3.Z3_BOOL_SORT, z3.Z3_INT_SORT, z3.Z3_REAL_SORT):
            return str(sort.name())
        if sort.get_id() in self._sorts:
            return self._sorts[sort.get_id()]
        kind, name, parts, fields = "opaque", sort.name(), [], []
        if sort.kind() == z3.Z3_ARRAY_SORT:
            kind, parts = "array", [self._sort(sort.domain()), self._sort(sort.range())]
            name = self._new_name("_".join(["Array", *parts]))
        elif sort.kind() == z3.Z3_DATATYPE_SORT and sort.num_constructors() == 1:
            readers = [sort.accessor(0, at) for at in range(sort.constructor(0).arity())]
            kind, parts = "record", [self._sort(each.range()) for each in readers]
            prefix, name = name.removesuffix("values"), self._new_name(name)
            fields = [_plain(each.name().removeprefix(prefix)) for each in readers]
            self._heads[sort.constructor(0).get_id()] = f"make-{name}"
            for reader, field in zip(readers, fields, strict=True):
                self._heads[reader.get_id()] = f"{name}.{field}"
        elif sort.kind() == z3.Z3_UNINTERPRETED_SORT:
            name = self._new_name(name)
        else:
            raise HarnessError(f"Z3's sort `{name}` has no form in a certificate")
        self.sorts.append({"name": name, "kind": kind, "parts": parts, "fields": fields})
        self.language.declare_sort(**self.sorts[-1])
        self._sorts[sort.get_id()] = name
        return str(name)

    def _new_name(self, wanted: str) -> str:
        plain, taken = _plain(wanted), (self.declarations, self.language.sorts, OPERATORS, LITERALS)
        names = (f"{plain}_{number}" if number > 1 else plain for number in count(1))
        return next(n for n in names if not (_RESERVED.fullmatch(n) or any(n in t for t in taken)))


def _plain(name: str) -> str:
    """Without the number that keeps symbols apart in Z3."""
    plain = re.sub(r"[^A-Za-z0-9]+", "_", re.sub(r"!\d+$", "", name))
    if plain == "candidate":  # A quantifier's variables, which a reader sees often.
        return "x"
    return plain if plain[:1].isalpha() else f"x{plain}"
