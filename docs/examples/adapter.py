"""An adapter for each op that keeps no state, on the standard library alone. Test it with:

onesixth diff --against "python docs/examples/adapter.py"
"""

import json
import sys
from fractions import Fraction
from hashlib import sha256


def move(transcript, edge, cap=None):
    if edge == "<":
        return transcript[:-1]
    return transcript if edge == "." or len(transcript) == cap else transcript + edge


def evaluate(updates):
    transcript = ""
    for edge in updates:
        transcript = move(transcript, edge)
    return transcript


def speaks_after(party, length):
    return 0 <= length < party["n0"] and length % 2 == (party["role"] == "bob")


def is_consistent(party, transcript):
    turns = [length for length in range(len(transcript)) if speaks_after(party, length)]
    return all(str(party["table"][transcript[:turn]]) == transcript[turn] for turn in turns)


def op_input(party, transcript):
    if not is_consistent(party, transcript):
        return "<"
    return str(party["table"][transcript]) if speaks_after(party, len(transcript)) else "1"


def op_target(target, transcript):
    if transcript == target:
        return "1"
    return target[len(transcript)] if target.startswith(transcript) else "<"


def otimes(party, updates, weight, instruction):
    transcript = evaluate(updates)
    length = len(transcript)
    if instruction == ".":
        edges = ".."
    elif instruction == "<" and weight > 0:
        edges, weight = "..", weight - 1
    elif instruction == "<":
        edges = "<<" if speaks_after(party, length - 1) else "<."
    elif length == party["n0"]:
        edges, weight = "..", weight + 1
    elif speaks_after(party, length):
        edges = "." + op_input(party, transcript)
    elif length == party["n0"] - 1:
        edges = instruction + "."
    else:
        edges = instruction + op_input(party, transcript + instruction)
    return {"updates": updates + edges, "weight": weight}


def suffix_distance(a, b):
    differs = [x != y for x, y in zip(a, b, strict=True)]
    return str(max(Fraction(sum(differs[-size:]), size) for size in range(1, len(a) + 1)))


def label(code, layer, transcript, edge):
    digest = sha256(f"{code['seed']}:{layer}:{transcript}:{edge}".encode()).digest()
    return int.from_bytes(digest[:8], "big") % code["size"]


def encode(code, updates):
    labels, transcript = [], ""
    for layer, edge in enumerate(updates):
        labels.append(label(code, layer, transcript, edge))
        transcript = move(transcript, edge, code["cap"])
    return labels


def list_close(code, word, epsilon):
    """A path's deficit is the most by which a suffix's mismatches exceed (1 − ε) of its length."""
    allowance, deficits = 1 - Fraction(epsilon), {"": 0}
    for layer, symbol in enumerate(word):
        following = {}
        for transcript, deficit in deficits.items():
            for edge in "01<.":
                mismatch = label(code, layer, transcript, edge) != symbol
                extended = max(deficit, 0) + mismatch - allowance
                child = move(transcript, edge, code["cap"])
                following[child] = min(extended, following.get(child, extended))
        deficits = following
    return sorted(transcript for transcript, deficit in deficits.items() if deficit < 0)


def decode(code, word, epsilon):
    listed = list_close(code, word, epsilon)
    return listed[0] if len(listed) == 1 else None


def step(party, code, epsilon, state, near):
    guess = otimes(party, state["updates"], state["weight"], ".")
    awaited = encode(code, guess["updates"])[-2:]

    def outcome(case, heard, instruction=".", answer=None):
        after = otimes(party, guess["updates"], guess["weight"], instruction)
        sent = answer or {"token": encode(code, after["updates"])[-2:], "delta": "?"}
        history = state["history"] + heard + sent["token"]
        following = {**after, "history": history, "asked": sent["delta"] == "?"}
        return {"case": case, "state": following, "message": sent}

    def toss(chance, case, heard, instruction=".", answer=None):
        heads, tails = outcome(case, heard, instruction, answer), outcome(case, heard)
        sides = [(chance, heads), (1 - chance, tails)]
        return [{"probability": str(p), **side} for p, side in sides if p > 0]

    words = [(each["token"], each["delta"], Fraction(each["distance"])) for each in near]
    for token, delta, distance in words:
        if state["asked"] and token == awaited and distance < Fraction(1, 3):
            return toss(1 - 3 * distance, "1", token, "1" if delta == "?" else delta)
    for token, delta, distance in words:
        if delta == "?" and distance <= Fraction(1, 6) - Fraction(epsilon):
            word = state["history"] + token
            decoded = decode(code, word, epsilon)
            if decoded is None:
                return toss(1, "2.1", token)
            if len(decoded) == party["n0"] and is_consistent(party, decoded):
                instruction = op_target(decoded, evaluate(guess["updates"]))
                return toss(Fraction(1, 2) - 3 * distance, "2.2", token, instruction)
            echo = [label(code, len(word) + offset, decoded, ".") for offset in (0, 1)]
            answer = {"token": echo, "delta": op_input(party, decoded)}
            return toss(1 - 6 * distance, "2.3", token, ".", answer)
    return toss(1, "3", [0, 0])


def scaling(rho, epsilon, delta, truth, outputs):
    rho, epsilon, delta = Fraction(rho), Fraction(epsilon), Fraction(delta)
    ends = [(each["transcript"] == truth, Fraction(each["confidence"])) for each in outputs]
    if delta < (1 - epsilon) * rho:
        least = 1 - delta / rho - epsilon
        return {"clause": 1, "good": all(right and sure >= least for right, sure in ends)}
    most = delta / rho - 1 + epsilon
    return {"clause": 2, "good": all(right or sure <= most for right, sure in ends)}


OPS = {
    "hello": lambda: {"name": "Python example", "format": 1, "ops": list(OPS)},
    "evaluate": evaluate,
    "op_input": op_input,
    "op_target": op_target,
    "otimes": otimes,
    "suffix_distance": suffix_distance,
    "encode": encode,
    "list": list_close,
    "decode": decode,
    "step": step,
    "scaling": scaling,
}

if __name__ == "__main__":
    for line in sys.stdin:
        request = json.loads(line)
        reply = {"id": request.pop("id")}
        try:
            reply["result"] = OPS[request.pop("op")](**request)
        except Exception as error:
            reply["error"] = repr(error)
        print(json.dumps(reply), flush=True)
