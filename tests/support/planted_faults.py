"""Single faults for the example adapter: each is an op, some text of its source, and a change."""
# ruff: noqa: E501

from pathlib import Path
from types import ModuleType

EXAMPLES = Path(__file__).parents[2] / "docs" / "examples"
SOURCE = (EXAMPLES / "adapter.py").read_text("utf-8")

_TURNS = "for turn in turns)"
_RAISE = '"..", weight + 1'
_DIGEST = 'int.from_bytes(digest[:8], "big") % code["size"]'
_LAYERS = "for layer, symbol in enumerate(word):"
_LISTED = "if deficit < 0)"
_ALLOWANCE = "allowance, deficits = 1 - Fraction(epsilon)"
_ANSWER = 'state["asked"] and token == awaited and distance < Fraction(1, 3)'
_QUESTION = 'delta == "?" and distance <= Fraction(1, 6) - Fraction(epsilon)'
_COMPLETE = 'len(decoded) == party["n0"] and is_consistent(party, decoded)'
_DECODED = "decoded = decode(code, word, epsilon)"
_NEAR = "for each in near]"
_CLAUSE = "if delta < (1 - epsilon) * rho"

FAULTS = [
    ("evaluate", "return transcript[:-1]", "return transcript[:-1] or transcript"),
    ("evaluate", "return transcript[:-1]", "return transcript[:-2]"),
    ("evaluate", "move(transcript, edge)", "move(transcript, edge, 64)"),
    ("evaluate", "for edge in updates:", "for edge in updates[:1024]:"),
    ("op_input", _TURNS, "for turn in turns[-1:])"),
    ("op_input", _TURNS, "for turn in turns[:1])"),
    ("op_input", _TURNS, "for turn in turns[:1] + turns[-1:])"),
    ("op_input", _TURNS, "for turn in turns[:5])"),
    ("op_input", _TURNS, "for turn in turns[-4:])"),
    ("op_input", _TURNS, "for turn in turns if turn)"),
    ("op_input", 'len(transcript)) else "1"', 'len(transcript)) else "0"'),
    ("op_target", "if transcript == target:", "if len(transcript) == len(target):"),
    ("op_target", "if transcript == target:", "if transcript[:64] == target[:64]:"),
    ("op_target", 'target:\n        return "1"', "target:\n        return target[-1]"),
    ("op_target", "target.startswith(transcript)", "transcript in target"),
    ("op_target", "target.startswith(transcript)", "target.startswith(transcript[:32])"),
    *(("otimes", _RAISE, f'"..", (weight + 1) % 2**{bits}') for bits in (8, 16, 32)),
    *(("otimes", _RAISE, f'"..", min(weight + 1, 2**{bits} - 1)') for bits in (8, 16, 31, 32)),
    ("otimes", "weight > 0", "weight > 1"),
    ("otimes", "weight > 0", "weight % 2**32 > 0"),
    ("otimes", '"..", weight - 1', '"..", weight // 2'),
    ("otimes", "return 0 <= length", "return -1 <= length"),
    ("otimes", 'else "<."', 'else "<." if length else ".."'),
    ("otimes", 'else "<."', 'else ".<"'),
    ("otimes", '"." + op_input(party, transcript)', '"." + instruction'),
    ("otimes", 'instruction + "."', 'instruction + "1"'),
    ("otimes", "party, transcript + instruction)", 'party, transcript + "1")'),
    *(("otimes", "= evaluate(updates)", f"= evaluate(updates[-{kept}:])") for kept in (64, 512)),
    ("suffix_distance", "range(1, len(a) + 1)", "[len(a)]"),
    ("suffix_distance", "range(1, len(a) + 1)", "range(1, max(2, len(a)))"),
    ("suffix_distance", "range(1, len(a) + 1)", "range(1, min(len(a), 256) + 1)"),
    ("suffix_distance", "differs[-size:]", "differs[:size]"),
    ("suffix_distance", "Fraction(sum(differs[-size:]), size)", "sum(differs[-size:]) / size"),
    ("suffix_distance", "x != y", "(x - y) % 2**32 != 0"),
    ("encode", _DIGEST, _DIGEST.replace(":8", "4:8")),
    ("encode", _DIGEST, _DIGEST.replace('% code["size"]', '& code["size"] - 1')),
    ("encode", _DIGEST, _DIGEST + " % 2**31"),
    ("encode", _DIGEST, _DIGEST.replace('code["size"]', 'min(code["size"], 2**32 - 1)')),
    ("encode", "{code['seed']}", "{code['seed'] % 2**32}"),
    ("encode", "{layer}", "{layer % 256}"),
    ("encode", 'transcript = move(transcript, edge, code["cap"])', "transcript = move(transcript, edge)"),
    ("encode", "len(transcript) == cap", "len(transcript) - 1 == cap"),
    ("list", _LISTED, "if deficit <= 0)"),
    ("list", _LISTED, "if deficit < -1e-9)"),
    ("list", _LISTED, "if deficit < 0)[:16]"),
    ("list", _LISTED, "if deficit < 0 and transcript)"),
    ("list", "max(deficit, 0)", "deficit"),
    ("list", "max(deficit, 0)", "min(max(deficit, 0), 50)"),
    ("list", "min(extended, following.get(child, extended))", "extended"),
    ("list", _ALLOWANCE, "allowance, deficits = 1 - float(Fraction(epsilon))"),
    ("list", _LAYERS, _LAYERS + "\n        if len(word) - layer == 128:\n            deficits = dict.fromkeys(deficits, 0)"),
    ("list", 'child = move(transcript, edge, code["cap"])', 'child = move(transcript, edge, code["cap"] or 8)'),
    ("list", "!= symbol", "% 2**31 != symbol % 2**31"),
    ("decode", "len(listed) == 1", "listed"),
    ("decode", "len(listed) == 1", "len(listed) in (1, 2)"),
    ("decode", "len(listed) == 1", "len(listed) % 2"),
    ("decode", "len(listed) == 1", "len(listed) == 1 and listed[0]"),
    ("decode", _LISTED, "if deficit <= 0)"),
    ("step", _ANSWER, _ANSWER.replace("<", "<=")),
    ("step", _ANSWER, _ANSWER.replace('state["asked"] and ', "")),
    ("step", _ANSWER, _ANSWER.replace("token == awaited", "token[0] == awaited[0]")),
    ("step", _ANSWER, _ANSWER.replace("token == awaited", "token[1] == awaited[1]")),
    ("step", _ANSWER, _ANSWER.replace("token == awaited", "set(token) == set(awaited)")),
    ("step", _ANSWER, _ANSWER.replace("distance <", "float(distance) + 1e-12 <")),
    ("step", _ANSWER, _ANSWER + " - Fraction(epsilon)"),
    ("step", _ANSWER, f"{_ANSWER} and not ({_QUESTION})"),
    ("step", '"1" if delta == "?" else delta', '"." if delta == "?" else delta'),
    ("step", '"1" if delta == "?" else delta', '"0" if delta == "?" else delta'),
    ("step", "toss(1 - 3 * distance,", "toss((1 - 3 * distance).limit_denominator(10**9),"),
    ("step", _QUESTION, _QUESTION.replace("<=", "<")),
    ("step", _QUESTION, _QUESTION.replace('delta == "?" and ', "")),
    ("step", _QUESTION, _QUESTION.replace(" - Fraction(epsilon)", "")),
    ("step", _QUESTION, _QUESTION + " and token != awaited"),
    ("step", _QUESTION, _QUESTION + " and token != [0, 0]"),
    ("step", _QUESTION, 'delta == "?" and float(distance) <= float(Fraction(1, 6) - Fraction(epsilon))'),
    ("step", _NEAR, "for each in near[:1]]"),
    ("step", _NEAR, "for each in near[-1:]]"),
    ("step", _NEAR, 'for each in sorted(near, key=lambda e: Fraction(e["distance"]))[:1]]'),
    ("step", _COMPLETE, 'len(decoded) == party["n0"]'),
    ("step", _COMPLETE, _COMPLETE.replace('== party["n0"]', '>= party["n0"] - 1')),
    ("step", _COMPLETE, _COMPLETE.replace("party, decoded)", "party, decoded[:6])")),
    ("step", _DECODED, "decoded = decode(code, word, Fraction(epsilon) / 2)"),
    ("step", _DECODED, "decoded = decode(code, word, 2 * Fraction(epsilon))"),
    ("step", _DECODED, "decoded = decode(code, [0] * (len(word) - 2) + token, epsilon)"),
    ("step", _DECODED, "decoded = min(list_close(code, word, epsilon), default=None)"),
    ("step", _LISTED, "if deficit <= 0)"),
    ("step", "deficits = following", "deficits = {t: d for t, d in following.items() if d < 1}"),
    ("step", "max(deficit, 0)", "min(max(deficit, 0), 1)"),
    ("step", "if decoded is None:", "if not decoded:"),
    ("step", '"2.1", token', '"2.1", [0, 0]'),
    ("step", '"3", [0, 0]', '"3", words[0][0] if words else [0, 0]'),
    ("step", '"2.2", token', '"2.2", awaited'),
    ("step", 'heard + sent["token"]', 'heard + encode(code, after["updates"])[-2:]'),
    ("step", '"asked": sent["delta"] == "?"', '"asked": True'),
    ("step", '"asked": sent["delta"] == "?"', '"asked": int(sent["delta"] == "?")'),
    ("step", '"token": echo', '"token": token'),
    ("step", "1 - 6 * distance", "1 - 3 * distance"),
    ("step", "Fraction(1, 2) - 3 * distance", "Fraction(1, 2) - 3 * distance / 2"),
    ("step", " if p > 0]", "]"),
    ("step", 'state["weight"], "."', 'state["weight"] % 2**32, "."'),
    ("step", _QUESTION, _QUESTION + ' * (1 if Fraction(epsilon) > Fraction(1, 1224) else 2)'),
    ("step", "op_input(party, decoded)", 'op_input(party, decoded) if len(decoded) < 7 else "<"'),
    ("step", 'history = state["history"]', 'history = state["history"][-256:]'),
    ("scaling", _CLAUSE, _CLAUSE.replace("<", "<=")),
    ("scaling", _CLAUSE, "if delta < rho - epsilon"),
    ("scaling", _CLAUSE, "if delta < (1 - epsilon) / 6"),
    ("scaling", _CLAUSE, "if float(delta) < float((1 - epsilon) * rho)"),
    ("scaling", "sure >= least", "sure > least"),
    ("scaling", "sure >= least", "float(sure) >= float(least)"),
    ("scaling", "sure <= most", "sure < most"),
    ("scaling", "right or sure <= most", "sure <= most"),
    ("scaling", "all(right and", "any(right and"),
    ("scaling", "for each in outputs]", "for each in outputs[:1]]"),
    ("scaling", "for each in outputs]", "for each in outputs[1:]]"),
    ("scaling", 'each["transcript"] == truth', 'truth.startswith(each["transcript"])'),
    ("scaling", 'each["transcript"] == truth', 'each["transcript"] == outputs[0]["transcript"]'),
]  # fmt: skip


def source_with(old: str, new: str) -> str:
    assert SOURCE.count(old) == 1, old
    return SOURCE.replace(old, new)


def adapter_module(source: str = SOURCE) -> ModuleType:
    """The example as an object that `diff` can ask directly."""
    module = ModuleType("example")
    exec(source, vars(module))
    adapter = ModuleType("example")
    vars(adapter).update(module.OPS)
    return adapter
