"""An adapter that is a whole party, with its own state and an incremental decoder. Test it with:

onesixth diff --against "python docs/examples/party.py"
"""

import json
import sys
from fractions import Fraction

from adapter import evaluate, is_consistent, label, move, op_input, op_target, otimes


class Party:
    def party_start(self, party, code, epsilon):
        self.party, self.code, self.epsilon = party, code, Fraction(epsilon)
        self.transcript = ""
        self.weight = 0
        self.asked = False
        self.history = []
        self.deficits, self.decoded_to = {"": 0}, 0
        return self.send(self.advance(".1"), "?") if party["role"] == "alice" else None

    def token(self, transcript, edges):
        """The labels of two edges, in the two layers that come next."""
        layer, middle = len(self.history), move(transcript, edges[0])
        first = label(self.code, layer, transcript, edges[0])
        return [first, label(self.code, layer + 1, middle, edges[1])]

    def advance(self, edges):
        token = self.token(self.transcript, edges)
        self.transcript = evaluate(self.transcript + edges)
        return token

    def send(self, token, delta):
        self.history += token
        self.asked = delta == "?"
        return {"token": token, "delta": delta}

    def decode(self):
        """The table of deficits catches up with the history. They are scaled to be integers."""
        miss, match = self.epsilon.as_integer_ratio()
        for layer in range(self.decoded_to, len(self.history)):
            following = {}
            for transcript, old in self.deficits.items():
                for edge in "01<.":
                    matches = label(self.code, layer, transcript, edge) == self.history[layer]
                    deficit = max(old, 0) + miss - match * matches
                    child = move(transcript, edge, self.code["cap"])
                    following[child] = min(deficit, following.get(child, deficit))
            self.deficits = following
        self.decoded_to = len(self.history)
        listed = [transcript for transcript, deficit in self.deficits.items() if deficit < 0]
        return listed[0] if len(listed) == 1 else None

    def party_receive(self, near, coin):
        coin, awaited = Fraction(coin), self.token(self.transcript, "..")
        words = [(each["token"], each["delta"], Fraction(each["distance"])) for each in near]
        for token, delta, distance in words:
            if self.asked and token == awaited and distance < Fraction(1, 3):
                self.history += token
                return self.ask(delta.replace("?", "1") if coin < 1 - 3 * distance else ".")
        for token, delta, distance in words:
            if delta == "?" and distance <= Fraction(1, 6) - self.epsilon:
                self.history += token
                return self.questioned(self.decode(), distance, coin)
        self.history += [0, 0]
        return self.ask(".")

    def questioned(self, about, distance, coin):
        if about is None:
            return self.ask(".")
        if len(about) == self.party["n0"] and is_consistent(self.party, about):
            adopts = coin < Fraction(1, 2) - 3 * distance
            return self.ask(op_target(about, self.transcript) if adopts else ".")
        if coin < 1 - 6 * distance:
            return self.send(self.token(about, ".."), op_input(self.party, about))
        return self.ask(".")

    def ask(self, instruction):
        guess = otimes(self.party, self.transcript, self.weight, instruction)
        self.weight = guess["weight"]
        return self.send(self.advance(guess["updates"][-2:]), "?")

    def party_output(self, rounds):
        return {"transcript": self.transcript, "confidence": str(Fraction(2 * self.weight, rounds))}

    def hello(self):
        ops = ["party_start", "party_receive", "party_output"]
        return {"name": "Python party", "format": 1, "ops": ops}


if __name__ == "__main__":
    party = Party()
    for line in sys.stdin:
        request = json.loads(line)
        reply = {"id": request.pop("id")}
        try:
            reply["result"] = getattr(party, request.pop("op"))(**request)
        except Exception as error:
            reply["error"] = repr(error)
        print(json.dumps(reply), flush=True)
