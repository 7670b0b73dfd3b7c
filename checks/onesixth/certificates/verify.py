"""The checker of a onesixth certificate. It needs only the standard library and cvc5.

The status is 0 if each step of manifest.json holds, and the last is the statement of STATEMENT.md.
A step says that its formula follows from its premises: the axioms, hypotheses and definitions
behind it. A premise holds for all values of the constants in its `over`, and fixes its other
symbols. Formulas are SMT-LIB with no quantifier, and `$7` stands for entry 7 of `terms`.
"""

import argparse
import hashlib
import json
import multiprocessing
import re
import sys
from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from itertools import product
from pathlib import Path
from typing import Any

FORMAT = 1
LITERALS = {"Bool": "true|false", "Int": "0|[1-9][0-9]*", "Real": r"(0|[1-9][0-9]*)\.0"}
OPERATORS = {  # A pattern for the sorts of the arguments, and the sort of the result.
    "not": ("Bool", "Bool"),
    "ite": (r"Bool (\w+) \1", r"\1"),
    "-": (r"(Int|Real)( \1)*", r"\1"),
    "/": ("Real Real", "Real"),
    "to_real": ("Int", "Real"),
    "to_int": ("Real", "Int"),
    "=>": ("Bool Bool", "Bool"),
    **dict.fromkeys(["and", "or"], ("Bool( Bool)+", "Bool")),
    **dict.fromkeys(["=", "distinct"], (r"(\w+) \1", "Bool")),
    **dict.fromkeys(["<", "<=", ">", ">="], (r"(Int|Real) \1", "Bool")),
    **dict.fromkeys(["+", "*"], (r"(Int|Real)( \1)+", r"\1")),
    **dict.fromkeys(["div", "mod"], ("Int Int", "Int")),
}
INFIX = ["=>", "or and", "= distinct < <= > >=", "+ -", "* / div mod"]  # From loose to tight.
SIGNS = {"=>": "⟹", "distinct": "≠", "<=": "≤", ">=": "≥", "*": "·", "-": "−", "not": "¬"}
DEFINITIONS = ("define", "define-recursively", "define-sequence", "define-choice")
LOCAL_AXIOMS = ("facts", "evaluation")  # About the unknowns of one symbolic round: see `_holds_on`.
SIZES = {"epsilon", "half_n0"}  # These mean the same in a symbolic round as in a run.
LINEAR = {"decision": "internal", "arith-rewrite-equalities": "true", "simplification-bcp": "true"}
SETTINGS = (LINEAR, {"nl-cov": "true", "nl-ext": "none"}, dict[str, str](), {"nl-cov": "true"})
SECONDS = (2, 20, 200)  # For a short query. Each is tried with each setting, in turn.


class CertificateError(Exception):
    """Something does not hold."""


def require(condition: object, problem: str) -> None:
    if not condition:
        raise CertificateError(problem)


@contextmanager
def blaming(place: str) -> Iterator[None]:
    try:
        yield
    except Exception as error:
        kind = "" if isinstance(error, CertificateError) else f"{type(error).__name__}: "
        raise CertificateError(f"{place}: {kind}{error}") from None


@dataclass(frozen=True, eq=False, repr=False)
class Expr:
    """A term. A `Language` makes each only once, so those that are alike are the same object."""

    head: str
    parts: tuple["Expr", ...]
    sort: str

    def operands(self, head: str) -> tuple["Expr", ...]:
        require(self.head == head, f"a formula has `{self.head}` where the rule needs `{head}`")
        return self.parts


def walk(*roots: Expr, stop: Collection[Expr] = ()) -> list[Expr]:
    """Each subterm once, after its own parts. Those in `stop` are left out, and not entered."""
    done, waiting = dict[Expr, None](), [(root, False) for root in reversed(roots)]
    while waiting:
        term, is_opened = waiting.pop()
        if is_opened:
            done[term] = None
        elif term not in done and term not in stop:
            waiting += [(term, True), *((part, False) for part in reversed(term.parts))]
    return list(done)


def conjuncts(*formulas: Expr) -> set[Expr]:
    inner = (conjuncts(*each.parts) if each.head == "and" else {each} for each in formulas)
    return {each for group in inner for each in group if each.head != "true"}


def written(roots: Sequence[Expr]) -> tuple[list[str], list[str]]:
    """The texts of the shared subterms `$0`, `$1` and so on, and those of the roots."""
    terms, shared, texts = walk(*roots), list[str](), dict[Expr, str]()
    uses = Counter([*roots, *(part for term in terms for part in term.parts)])
    for term in terms:
        parts = " ".join(texts[part] for part in term.parts)
        texts[term] = f"({term.head} {parts})" if parts else term.head
        if uses[term] > 1 and len(parts) > 50:
            shared.append(texts[term])
            texts[term] = f"${len(shared) - 1}"
    return shared, [texts[root] for root in roots]


def readable(formula: Expr) -> str:
    """In the usual notation. A long part that comes up again is called #1, #2 and so on."""
    shown, named = dict[Expr, tuple[str, int]](), list[str]()
    uses = Counter(part for term in walk(formula) for part in term.parts)
    for term in walk(formula):
        head, parts = term.head, [shown[part] for part in term.parts]
        level = next((at for at, signs in enumerate(INFIX) if head in signs.split()), len(INFIX))
        plain = [text for text, _ in parts]
        tight = [text if at > level or at == len(INFIX) else f"({text})" for text, at in parts]
        if head == "to_real":
            text, level = parts[0]
        elif head in SIGNS and len(parts) == 1:
            text = SIGNS[head] + tight[0]
        elif level < len(INFIX):
            first = plain[0] if parts[0][1] == level == INFIX.index("+ -") else tight[0]
            text = f" {SIGNS.get(head, head)} ".join([first, *tight[1:]])
        elif head == "ite":
            text = "(if {} then {} else {})".format(*plain)
        elif parts and (head == "select" or "." in head):
            text = tight[0] + (f"[{plain[1]}]" if head == "select" else head[head.index(".") :])
        else:
            text = f"{head}({', '.join(plain)})" if parts else head.removesuffix(".0")
        if uses[term] > 1 and len(text) > 80:
            named.append(f"#{len(named) + 1} is {text}")
            text, level = f"#{len(named)}", len(INFIX)
        shown[term] = text, level
    return " where ".join([shown[formula][0], *reversed(named)])


class Language:
    """The sorts and functions of a certificate, and the well-sorted terms that they make."""

    def __init__(self) -> None:
        self.sorts: dict[str, tuple[str, list[str], str]] = {}  # Kind, parts and declaration.
        self.functions: dict[str, list[str]] = {}  # The last sort is that of the result.
        self.of_records: dict[str, list[str]] = {}
        self.shared: dict[str, Expr] = {}
        self._made: dict[tuple[str, tuple[Expr, ...]], Expr] = {}

    def _require_new(self, name: str, sorts: Iterable[str]) -> None:
        is_taken = name in ("true", "false", "select", *OPERATORS, *LITERALS, *self.sorts)
        require(re.fullmatch(r"[A-Za-z]\w*", name) and not is_taken, f"{name!r} is no new name")
        require(all(each in self.sorts or each in LITERALS for each in sorts), "a sort is unknown")

    def declare_sort(self, name: str, kind: str, parts: list[str], fields: list[str]) -> None:
        self._require_new(name, parts)
        text = f"(declare-sort {name} 0)"
        if kind == "array":
            text = f"(define-sort {name} () (Array {' '.join(parts)}))"
        if kind == "record":
            self.of_records[f"make-{name}"], text = [*parts, name], ""
            for field, sort in zip(fields, parts, strict=True):
                self._require_new(f"{name}_{field}", ())
                self.of_records[f"{name}.{field}"] = [name, sort]
                text += f" ({name}.{field} {sort})"
            text = f"(declare-datatype {name} ((make-{name}{text})))"
        self.sorts[name] = kind, parts, text

    def declare(self, name: str, sorts: list[str]) -> None:
        self._require_new(name, sorts)
        self.functions[name] = sorts

    def apply(self, head: str, *parts: Expr) -> Expr:
        if (head, parts) not in self._made:
            sort = self._sort_of(head, [part.sort for part in parts])
            require(sort, f"`{head}` is unknown, or has arguments of the wrong sorts")
            self._made[head, parts] = Expr(head, parts, sort)
        return self._made[head, parts]

    def _sort_of(self, head: str, sorts: list[str]) -> str:
        if head in OPERATORS:
            match = re.fullmatch(OPERATORS[head][0], " ".join(sorts))
            return match.expand(OPERATORS[head][1]) if match else ""
        signature = self.functions.get(head) or self.of_records.get(head)
        if head == "select" and self.sorts[sorts[0]][0] == "array":
            signature = [sorts[0], *self.sorts[sorts[0]][1]]
        signature = signature or [sort for sort in LITERALS if re.fullmatch(LITERALS[sort], head)]
        return signature[-1] if signature and signature[:-1] == sorts else ""

    def read(self, text: str) -> Expr:
        heads, read = list[str](), [list[Expr]()]
        for token in re.findall(r"\([^\s()]*|\)|[^\s()]+", text):
            if token.startswith("("):
                heads, read = [*heads, token[1:]], [*read, []]
            else:
                term = self.apply(heads.pop(), *read.pop()) if token == ")" else None
                read[-1].append(term or self.shared.get(token) or self.apply(token))
        require(not heads and len(read[0]) == 1, "a text is not one formula")
        return read[0][0]

    def constant(self, name: str) -> Expr:
        require(name in self.functions, f"{name!r} is not a constant")
        return self.apply(name)

    def symbols(self, *terms: Expr, stop: Collection[Expr] = ()) -> set[str]:
        return {each.head for each in walk(*terms, stop=stop)} & self.functions.keys()

    def substitute(self, formula: Expr, values: dict[Expr, Expr]) -> Expr:
        require(all(old.sort == new.sort for old, new in values.items()), "it changes a sort")
        results = dict(values)
        for term in walk(formula, stop=values):
            results[term] = self.apply(term.head, *(results[part] for part in term.parts))
        return results[formula]

    def query(self, *formulas: Expr) -> str:
        """Strict SMT-LIB 2.6 that asks whether the formulas can all be true."""
        needed, lines = {each.sort for each in walk(*formulas)}, list[str]()
        for name, (_, parts, declaration) in reversed(self.sorts.items()):
            if name in needed:
                needed, lines = needed.union(parts), [declaration, *lines]
        for name in sorted(self.symbols(*formulas)):
            *arguments, result = self.functions[name]
            lines.append(f"(declare-fun {name} ({' '.join(arguments)}) {result})")
        shared, texts = written(formulas)
        lines += ["(assert", *(f"(let ((${at} {text}))" for at, text in enumerate(shared))]
        lines += ["(and", *texts, *["true"] * (2 - len(texts)), ")" * (len(shared) + 2)]
        return "\n".join(["(set-logic ALL)", *lines, "(check-sat)\n"])


class Line:
    """One step of the proof. Until its rule says otherwise, it has the premises of all it uses."""

    def __init__(self, fields: dict[str, Any], language: Language, uses: list["Line"]) -> None:
        self.number, self.rule, self.fields = fields["id"], fields["rule"], fields
        self.formula, self.uses = language.read(fields["formula"]), uses
        self.over = [language.constant(name) for name in fields.get("over", ())]
        self.premises: set[Line] = {premise for each in uses for premise in each.premises}
        self.fixed: set[str] = set()  # If it is a premise itself.
        require(self.formula.sort == "Bool", "its formula is neither true nor false")


class Replay(Language):
    """Making one replays each rule of a manifest. What is left is for cvc5 to refute `queries`."""

    def __init__(self, manifest: dict[str, Any]) -> None:
        super().__init__()
        self.manifest, self.steps, self.queries = manifest, list[Line](), dict[Line, str]()
        self._quantified: dict[tuple[Expr, ...], tuple[str, Expr]] = {}
        with blaming("manifest.json"):
            is_known = (manifest["kind"], manifest["format"]) == ("certificate", FORMAT)
            require(is_known and len(manifest["steps"]), f"it is no certificate of format {FORMAT}")
            for sort in manifest["sorts"]:
                self.declare_sort(**sort)
            for name, sorts in manifest["functions"].items():
                self.declare(name, sorts)
            for at, text in enumerate(manifest["terms"]):
                self.shared[f"${at}"] = self.read(text)
        for number, fields in enumerate(manifest["steps"]):
            with blaming(f"step {number}"):
                require(fields["id"] == number, "it is missing, or out of its place")
                self.steps.append(step := Line(fields, self, self._earlier(fields["uses"])))
                self._replay(step)
        with blaming(f"step {number}, the last"):
            is_stated = step.formula is self.read(manifest["statement"])
            require(is_stated and step.rule not in LOCAL_AXIOMS, "it is not the statement")
            self.listed = self._earlier(manifest["hypotheses"] + manifest["axioms"])
            for each in step.premises.difference(self.listed):
                require(each.rule in DEFINITIONS, f"step {each.number} is an unlisted {each.rule}")

    def _earlier(self, numbers: list[int]) -> list[Line]:
        require(all(0 <= n < len(self.steps) for n in numbers), "it names no earlier step")
        return [self.steps[each] for each in numbers]

    def _replay(self, step: Line) -> None:
        theorems = [each.formula for each in step.uses if each.rule not in LOCAL_AXIOMS]
        plain = {"instance": self._at, "discharge": self._discharge, "induction": self._induction}
        if step.rule in ("solve", *plain):
            require(len(theorems) == len(step.uses), "only a rule about runs may use a local axiom")
        if step.rule in plain:
            plain[step.rule](step)
        elif step.rule == "solve":
            query = self.query(*theorems, self.apply("not", step.formula))
            self.queries[step] = f"; A query of a onesixth certificate. It must be unsat.\n{query}"
        elif step.rule == "same":  # It carries the premises of the other steps too.
            require(step.formula in theorems, "no step that it uses has its formula")
        elif step.rule in ("at-opening", "in-every-round"):
            self._about_runs(step)
        elif step.rule == "invariant":
            self._invariant(step)
        else:
            require(step.rule in ("axiom", "hypothesis", *LOCAL_AXIOMS, *DEFINITIONS), "no rule")
            if step.rule in DEFINITIONS:
                self._definition(step)
            step.premises.add(step)
            step.fixed = self.symbols(step.formula) - {each.head for each in step.over}
            step.fixed = {"facts": set(), "evaluation": SIZES}.get(step.rule, step.fixed)

    def _require_free(self, constants: Iterable[Expr], premises: set[Line]) -> None:
        for constant, premise in product(constants, premises):
            require(constant.head not in premise.fixed, f"a premise fixes {constant.head}")

    def _at(self, step: Line) -> None:
        values = {self.constant(old): self.read(new) for old, new in step.fields["values"].items()}
        self._require_free(values, step.premises)
        require(step.formula is self.substitute(step.uses[0].formula, values), "it is no instance")

    def _discharge(self, step: Line) -> None:
        theorem, proof, hypothesis = step.uses
        require(step.formula is theorem.formula, "it changes the formula")
        is_proved = hypothesis.rule == "hypothesis" and proof.formula is hypothesis.formula
        require(is_proved, "what is proved is not the hypothesis")
        self._require_free(hypothesis.over, proof.premises)
        step.premises = (theorem.premises - {hypothesis}) | proof.premises

    def _induction(self, step: Line) -> None:
        (base, following, so_far), (is_natural, claim) = step.uses, step.formula.operands("=>")
        number, zero = self.constant(is_natural.operands(">=")[0].head), self.apply("0")
        require(is_natural.parts[1] is zero and number not in so_far.over, "it does not count up")
        is_assumed = so_far.formula is self.apply("and", is_natural, claim)
        require(so_far.rule == "hypothesis" and is_assumed, "its hypothesis is not the claim")
        require(base.formula is self.substitute(claim, {number: zero}), "its base is not at 0")
        at_next = self.substitute(claim, {number: self.read(f"(+ {number.head} 1)")})
        require(following.formula is at_next, "its step is not at the next number")
        step.premises = base.premises | (following.premises - {so_far})
        self._require_free([number, *so_far.over], step.premises)

    def _definition(self, step: Line) -> None:
        """Some function meets it, whatever the older symbols mean. Definitions come first."""
        symbol, has_last = step.fields["symbol"], step.rule in ("define-sequence", "define-choice")
        call = self.apply(symbol, *step.over[: -1 if has_last else None])
        is_new = all(old.rule in DEFINITIONS and symbol not in old.fixed for old in self.steps[:-1])
        require(is_new and symbol in self.functions, f"{symbol} is not new")
        require(len({call, *step.over}) > len(step.over), "a parameter is repeated")
        if step.rule == "define-choice":
            (body, chosen), (*others, any_one) = step.formula.operands("=>"), step.over
            require(chosen is self.substitute(body, {any_one: call}), "it is not a choice")
            self._quantified[*others, chosen] = f"for some {any_one.head}", body
            if body.head == "not":
                self._quantified[*others, *chosen.parts] = f"for all {any_one.head}", body.parts[0]
        else:
            defined = self.apply("select", call, step.over[-1]) if has_last else call
            require(defined in step.formula.operands("="), f"it is no equation for {symbol}")
            body = step.formula.parts[1 - step.formula.parts.index(defined)]
        if step.rule == "define-recursively":
            (is_first, body, later), number = body.operands("ite"), step.over[0].head
            calls = {each.parts[0] for each in walk(later) if each.head == symbol}
            descends = calls <= {self.read(f"(- {number} 1)")}
            require(descends and is_first is self.read(f"(<= {number} 0)"), "it may never end")
        require(symbol not in self.symbols(body), f"{symbol} is defined by itself")

    def _holds_on(self, evaluation: Line, proof: Line, given: set[Expr], *goals: Expr) -> None:
        """An evaluation is the spec on unknown values: at the opening, or in a `sender`'s round.

        It is trusted that for each real one in its `scope`, some values of the unknowns meet its
        `bounds`, its equations (figure = term), and the `facts` that the proof uses directly.
        """
        is_local = proof.rule == "same" and all(each.rule == "facts" for each in proof.premises)
        require(evaluation.rule == "evaluation" and is_local, "it uses no proof about a round")
        facts = [each.formula for each in proof.uses if each.rule == "facts"]
        known = given | conjuncts(self.read(evaluation.fields["bounds"]), *facts)
        assumed, shown = map(conjuncts, proof.formula.operands("=>"))
        require(assumed <= known, f"step {proof.number} assumes what is not known")
        require(conjuncts(*goals) <= shown, f"step {proof.number} shows something else")

    def _parts(self, evaluation: Line, invariant: Line, when: str) -> set[Expr]:
        """The terms for the invariant's figures. After a round, `safe` says that no code failed."""
        terms = {self.read(each["figure"]): each[when] for each in evaluation.fields["parts"]}
        texts = [terms[each] for each in conjuncts(invariant.formula.operands("=>")[1])]
        return conjuncts(*map(self.read, texts + [evaluation.fields["safe"]] * (when == "after")))

    def _invariant(self, step: Line) -> None:
        """It holds at the opening, and each sender's round keeps it."""
        sizes = conjuncts(step.formula.operands("=>")[0]) ^ {self.read("(>= step 0)")}
        require(self.symbols(*sizes) <= SIZES, "it is not about every moment")
        for at, sender in {0: "", 2: "alice", 4: "bob"}.items():
            case, proof = step.uses[at : at + 2]
            covers = conjuncts(self.read(case.fields["scope"])) <= sizes
            require(covers and case.fields["sender"] == sender, "it lacks its base or a step")
            before = self._parts(case, step, "before") if sender else set()
            self._holds_on(case, proof, before, *self._parts(case, step, "after"))

    def _about_runs(self, step: Line) -> None:
        """What is proved of the evaluated terms holds of the figures that they stand for."""
        (case, proof, *others), (where, goal) = step.uses, step.formula.operands("=>")
        pairs = {each.parts[0]: each.operands("=")[1] for each in conjuncts(case.formula)}
        paired = {f for f in (goal, *conjuncts(where)) if self.symbols(f, stop=pairs) <= SIZES}
        require(goal in paired, "its formula has a symbol that is paired with no term")
        given = conjuncts(*(self.substitute(each, pairs) for each in paired & conjuncts(where)))
        scope = [self.read(case.fields["scope"])]
        require((step.rule == "at-opening") == (not case.fields["sender"]), "it has another round")
        if step.rule == "in-every-round":
            invariant, parity = others[0], ["alice", "bob"].index(case.fields["sender"])
            require(invariant.rule == "invariant", "it uses no invariant")
            scope += [invariant.formula.parts[0], self.read(f"(= (mod step 2) {parity})")]
            given |= self._parts(case, invariant, "before") | self._parts(case, invariant, "after")
        require(conjuncts(*scope) <= conjuncts(where), "it goes beyond the evaluation's scope")
        self._holds_on(case, proof, given, self.substitute(goal, pairs))

    def _shown(self, step: Line, mentioned: set[str]) -> str:
        """A premise as text. A definition by a choice is shown as the quantifier that it is."""
        start = f"for all {', '.join(each.head for each in step.over)}: " * bool(step.over)
        body, key = step.formula, (*step.over, *step.formula.parts[1:])
        if step.rule == "define" and key in self._quantified:
            quantifier, body = self._quantified[key]
            start += f"{readable(step.formula.parts[0])} means: {quantifier}: "
        mentioned |= self.symbols(body)
        return f"step {step.number}, {step.rule}: {start}{readable(body)}"

    def blocks(self) -> dict[int | str, str]:
        """The formulas that STATEMENT.md must have: the statement, and what gives it a meaning."""
        last, blocks = self.steps[-1].formula, dict[int | str, str]()
        definitions = [each for each in self.steps if each.rule in DEFINITIONS]
        equations, mentioned = [(d.formula, d.over) for d in definitions], self.symbols(last)
        for step in self.listed:
            if step.rule not in LOCAL_AXIOMS and (step.formula, step.over) not in equations:
                blocks[step.number] = self._shown(step, mentioned)
        paired = self.symbols(*(each.formula for each in self.listed if each.rule == "evaluation"))
        for step in reversed(definitions):
            if step.fields["symbol"] in mentioned | paired:
                blocks[step.number] = self._shown(step, mentioned)
        sorts = "; ".join(f"{n}: {' → '.join(self.functions[n])}" for n in sorted(mentioned))
        digest = hashlib.sha256(json.dumps(self.manifest, sort_keys=True).encode()).hexdigest()
        blocks["statement"] = f"step {len(self.steps) - 1}, the statement: {readable(last)}"
        return {**blocks, "symbols": f"symbols: {sorts}".strip(), "digest": f"sha256: {digest}"}


def confirm(folder: Path) -> Replay:
    """Check everything but the answers to the queries."""
    with blaming("manifest.json"):
        manifest = json.loads((folder / "manifest.json").read_text("utf-8"))
    replay = Replay(manifest)
    for step, query in replay.queries.items():
        with blaming(f"step {step.number}"):
            require(re.fullmatch(r"[\w.-]+", name := step.fields["query"]), "its file is elsewhere")
            require((folder / name).read_text("utf-8") == query, f"{name} is not its query")
    with blaming("STATEMENT.md"):
        text = " ".join((folder / "STATEMENT.md").read_text("utf-8").split())
        for step in replay.listed:
            require(" ".join(step.fields["sentence"].split()) in text, f"no step {step.number}")
        found, wanted = re.findall("```formula (.*?) ```", text), replay.blocks()
        for block in wanted.values():
            require(block in found, f"it differs from manifest.json at {block.partition(':')[0]}")
        require(len(found) == len(wanted), "it has a formula that manifest.json has not")
    return replay


def ask(query: str, settings: dict[str, str], check_proofs: bool) -> tuple[str, int]:
    """cvc5's answer, and with `check_proofs`, how many steps of its own proof it takes on trust."""
    import cvc5  # type: ignore[import-untyped]

    solver, answer = cvc5.Solver(cvc5.TermManager()), ""
    always = {"strict-parsing": "true", "incremental": "false"}
    for option in {**always, **settings, "check-proofs": str(check_proofs).lower()}.items():
        solver.setOption(*option)
    parser = cvc5.InputParser(solver)
    parser.setStringInput(cvc5.InputLanguage.SMT_LIB_2_6, query, "query")
    while not (command := parser.nextCommand()).isNull():
        answer += command.invoke(solver, parser.getSymbolManager()).strip()
    seen, waiting = set(), solver.getProof() if check_proofs and answer == "unsat" else []
    while waiting:
        if (proof := waiting.pop()) not in seen:
            seen.add(proof)
            waiting += proof.getChildren()
    return answer, sum("TRUST" in each.getRule().name for each in seen)


def decide(query: str, check_proofs: bool = False) -> tuple[str, int]:
    """Each try has a process of its own, as cvc5 does not always keep to a time limit."""
    for limit, settings in product([s * (1 + len(query) // 8000) ** 2 for s in SECONDS], SETTINGS):
        with multiprocessing.Pool(1) as child, suppress(multiprocessing.TimeoutError):
            answer, trusted = child.apply_async(ask, (query, settings, check_proofs)).get(limit)
            if not answer.startswith("unknown"):
                return answer, trusted
    return "nothing", 0


def verify(folder: Path, check_proofs: bool = False) -> str:
    """What was verified, in one line. Raises `CertificateError` otherwise."""
    replay, trusted, pool = confirm(folder), 0, ProcessPoolExecutor()
    jobs = {step: pool.submit(decide, text, check_proofs) for step, text in replay.queries.items()}
    try:
        for step, job in jobs.items():
            with blaming(f"step {step.number}"):
                answer, on_trust = job.result()
                require(answer == "unsat", f"cvc5 answers {answer} to {step.fields['query']}")
                trusted += on_trust
    finally:
        pool.shutdown(cancel_futures=True)
    proofs = f"; cvc5 checked its proofs, which have {trusted} trusted steps" * check_proofs
    return f"verified: {len(replay.steps)} steps, with {len(jobs)} queries{proofs}"


if __name__ == "__main__":
    arguments = argparse.ArgumentParser(description=__doc__)
    arguments.add_argument("folder", type=Path)
    arguments.add_argument("--check-proofs", action="store_true", help="have cvc5 check its proofs")
    try:
        print(verify(**vars(arguments.parse_args())))
    except CertificateError as error:
        sys.exit("not verified: " + " ".join(str(error).split())[:300])
