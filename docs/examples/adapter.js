// An adapter for every op of docs/adapter-ops.md. Test it with:
//   onesixth diff --against "node docs/examples/adapter.js"
"use strict";

const { createHash } = require("node:crypto");

// Exact rationals, with a positive denominator. Results need not be reduced.
class Rational {
  constructor(top, bottom = 1) {
    this.top = BigInt(top);
    this.bottom = BigInt(bottom);
  }
  static parse(text) {
    return new Rational(...text.split("/"));
  }
  plus(other) {
    return new Rational(this.top * other.bottom + other.top * this.bottom, this.bottom * other.bottom);
  }
  minus(other) {
    return this.plus(other.times(-1));
  }
  times(integer) {
    return new Rational(this.top * BigInt(integer), this.bottom);
  }
  over(positive) {
    return new Rational(this.top * positive.bottom, this.bottom * positive.top);
  }
  below(other) {
    return this.top * other.bottom < other.top * this.bottom;
  }
  toJSON() {
    return `${this.top}/${this.bottom}`;
  }
}

const ZERO = new Rational(0);
const [ONE, HALF, THIRD, SIXTH] = [1, 2, 3, 6].map((bottom) => new Rational(1, bottom));

// Transcripts

function move(transcript, edge, cap = null) {
  if (edge === "<") return transcript.slice(0, -1);
  return edge === "." || transcript.length === cap ? transcript : transcript + edge;
}

function evaluate(updates) {
  return [...updates].reduce((transcript, edge) => move(transcript, edge), "");
}

function speaksAfter(party, length) {
  return length >= 0 && length < party.n0 && length % 2 === (party.role === "alice" ? 0 : 1);
}

function isConsistent(party, transcript) {
  const says = (length) => String(party.table[transcript.slice(0, length)]);
  return [...transcript].every((bit, at) => !speaksAfter(party, at) || says(at) === bit);
}

function opInput(party, transcript) {
  if (!isConsistent(party, transcript)) return "<";
  return speaksAfter(party, transcript.length) ? String(party.table[transcript]) : "1";
}

function opTarget(target, transcript) {
  if (transcript === target) return "1";
  return target.startsWith(transcript) ? target[transcript.length] : "<";
}

// The two edges to append, and the new weight.
function otimes(party, transcript, weight, instruction) {
  const length = transcript.length;
  if (instruction === ".") return ["..", weight];
  if (instruction === "<") {
    if (weight > 0) return ["..", weight - 1];
    return [speaksAfter(party, length - 1) ? "<<" : "<.", weight];
  }
  if (length === party.n0) return ["..", weight + 1];
  if (speaksAfter(party, length)) return ["." + opInput(party, transcript), weight];
  if (length === party.n0 - 1) return [instruction + ".", weight];
  return [instruction + opInput(party, transcript + instruction), weight];
}

// The layered code

function label(code, layer, transcript, edge) {
  const digest = createHash("sha256").update(`${code.seed}:${layer}:${transcript}:${edge}`).digest();
  return Number(digest.readBigUInt64BE(0) % BigInt(code.size));
}

function encode(code, updates, layer = 0, transcript = "") {
  return [...updates].map((edge, offset) => {
    const symbol = label(code, layer + offset, transcript, edge);
    transcript = move(transcript, edge, code.cap);
    return symbol;
  });
}

function suffixDistance(a, b) {
  let [worst, differing] = [ZERO, 0];
  for (let size = 1; size <= a.length; size++) {
    if (a.at(-size) !== b.at(-size)) differing++;
    const share = new Rational(differing, size);
    if (worst.below(share)) worst = share;
  }
  return worst;
}

// The table of deficits, which takes a word piece by piece. Deficits are multiplied by the
// denominator of ε, so that they are integers.
class Decoder {
  constructor(code, epsilon) {
    Object.assign(this, { code, epsilon, word: [], layer: 0, deficits: new Map([["", 0n]]) });
  }
  // Symbols wait here until a list is asked for.
  feed(symbols) {
    this.word.push(...symbols);
    return this;
  }
  list() {
    for (; this.layer < this.word.length; this.layer++) {
      const next = new Map();
      for (const [transcript, old] of this.deficits) {
        for (const edge of "01<.") {
          const matches = label(this.code, this.layer, transcript, edge) === this.word[this.layer];
          const deficit = (old > 0n ? old : 0n) + this.epsilon.top - (matches ? this.epsilon.bottom : 0n);
          const end = move(transcript, edge, this.code.cap);
          if (!next.has(end) || deficit < next.get(end)) next.set(end, deficit);
        }
      }
      this.deficits = next;
    }
    return [...this.deficits.keys()].filter((end) => this.deficits.get(end) < 0n).sort();
  }
  decode() {
    const listed = this.list();
    return listed.length === 1 ? listed[0] : null;
  }
}

// One message

function sameToken(one, other) {
  return other !== null && one[0] === other[0] && one[1] === other[1];
}

// The message that Case 1 or Case 2 names, if any. `awaited` is null for a party that did not ask.
function hear(near, awaited, epsilon) {
  const answer = near.find((each) => sameToken(each.token, awaited) && each.distance.below(THIRD));
  const radius = SIXTH.minus(epsilon);
  const question = near.find((each) => each.delta === "?" && !radius.below(each.distance));
  return { answer, question };
}

// A party keeps its transcript, and not the updates that led to it.
class Party {
  constructor({ party, code, epsilon }, { updates, weight, history, asked }) {
    Object.assign(this, { party, code, weight, asked, epsilon: Rational.parse(epsilon) });
    this.transcript = evaluate(updates);
    this.decoder = new Decoder(code, this.epsilon).feed(history);
  }

  // Records the token that is heard. Gives the case, p, and the reaction on each side of the coin.
  consider(near) {
    const { party, code, transcript } = this;
    const layer = this.decoder.word.length;
    const awaited = this.asked ? encode(code, "..", layer, transcript) : null;
    const messages = near.map((each) => ({ ...each, distance: Rational.parse(each.distance) }));
    const { answer, question } = hear(messages, awaited, this.epsilon);
    const heard = (answer ?? question)?.token ?? [0, 0];
    this.decoder.feed(heard);

    const reaction = (instruction, reply) => {
      const [edges, weight] = otimes(party, transcript, this.weight, instruction);
      const message = reply ?? { token: encode(code, edges, layer + 2, transcript), delta: "?" };
      return { edges, weight, message };
    };
    const tails = reaction(".");
    const toss = (name, p, heads) => ({ name, heard, p, heads, tails });

    if (answer) {
      const instruction = answer.delta === "?" ? "1" : answer.delta;
      return toss("1", ONE.minus(answer.distance.times(3)), reaction(instruction));
    }
    if (!question) return toss("3", ONE, tails);
    const decoded = this.decoder.decode();
    if (decoded === null) return toss("2.1", ONE, tails);
    if (decoded.length === party.n0 && isConsistent(party, decoded)) {
      const adopting = reaction(opTarget(decoded, transcript));
      return toss("2.2", HALF.minus(question.distance.times(3)), adopting);
    }
    const reply = { token: encode(code, "..", layer + 2, decoded), delta: opInput(party, decoded) };
    return toss("2.3", ONE.minus(question.distance.times(6)), reaction(".", reply));
  }

  receive(near, coin) {
    const { p, heads, tails } = this.consider(near);
    const { edges, weight, message } = coin.below(p) ? heads : tails;
    this.transcript = evaluate(this.transcript + edges);
    this.weight = weight;
    this.asked = message.delta === "?";
    this.decoder.feed(message.token);
    return message;
  }
}

function step(request) {
  const { state, near } = request;
  const { name, heard, p, heads, tails } = new Party(request, state).consider(near);
  const outcome = (probability, { edges, weight, message }) => {
    const history = [...state.history, ...heard, ...message.token];
    const after = { updates: `${state.updates}..${edges}`, weight, history, asked: message.delta === "?" };
    return { probability, case: name, state: after, message };
  };
  return [outcome(p, heads), outcome(ONE.minus(p), tails)].filter((each) => ZERO.below(each.probability));
}

let current = null;

function startParty(request) {
  const isAlice = request.party.role === "alice";
  const updates = isAlice ? ".1" : "";
  const history = encode(request.code, updates);
  current = new Party(request, { updates, weight: 0, history, asked: isAlice });
  return isAlice ? { token: history, delta: "?" } : null;
}

// The Hadamard code of docs/ecc.md, for sizes that are powers of 2.

const INVERTED_COPIES = { 0: [0, 0, 0], 1: [0, 1, 1], "<": [1, 0, 1], "?": [1, 1, 0] };

function parity(number) {
  return number ? (number & 1) ^ parity(number >> 1) : 0;
}

function codeword(size, { token, delta }) {
  const row = Array.from({ length: size * size }, (_, at) => parity((token[0] * size + token[1]) & at));
  return INVERTED_COPIES[delta].flatMap((inverted) => row.map((bit) => bit ^ inverted)).join("");
}

function eccDecode({ size, epsilon, word, awaited }) {
  const measured = (token, delta) => {
    const flips = [...codeword(size, { token, delta })].filter((bit, at) => bit !== word[at]).length;
    return { token, delta, distance: new Rational(flips, word.length) };
  };
  // Flipping bit i of a position flips the row's bit there exactly when the token's number has
  // bit i. Under a quarter of the word is wrong, so most such pairs of positions tell the truth.
  let number = 0;
  for (let bit = 1; bit < size * size; bit *= 2) {
    const votes = [...word].filter((value, at) => value !== word[at ^ bit]).length;
    if (2 * votes > word.length) number |= bit;
  }
  const near = [measured([Math.floor(number / size), number % size], "?")];
  if (awaited) near.push(...[..."01<?"].map((delta) => measured(awaited, delta)));
  const { answer, question } = hear(near, awaited, Rational.parse(epsilon));
  return answer ?? question ?? null;
}

// Judging a run

function scaling(request) {
  const [rho, epsilon, delta] = [request.rho, request.epsilon, request.delta].map(Rational.parse);
  const least = ONE.minus(epsilon).minus(delta.over(rho));
  const clause = ZERO.below(least) ? 1 : 2;
  const good = request.outputs.every(({ transcript, confidence }) => {
    const [isRight, sure] = [transcript === request.truth, Rational.parse(confidence)];
    return clause === 1 ? isRight && !sure.below(least) : isRight || !least.times(-1).below(sure);
  });
  return { clause, good };
}

const fed = ({ code, word, epsilon }) => new Decoder(code, Rational.parse(epsilon)).feed(word);

const ops = {
  hello: () => ({ name: "JavaScript example", format: 1, ops: Object.keys(ops) }),
  evaluate: ({ updates }) => evaluate(updates),
  op_input: ({ party, transcript }) => opInput(party, transcript),
  op_target: ({ target, transcript }) => opTarget(target, transcript),
  otimes: ({ party, updates, weight, instruction }) => {
    const [edges, newWeight] = otimes(party, evaluate(updates), weight, instruction);
    return { updates: updates + edges, weight: newWeight };
  },
  encode: ({ code, updates }) => encode(code, updates),
  suffix_distance: ({ a, b }) => suffixDistance(a, b),
  list: (request) => fed(request).list(),
  decode: (request) => fed(request).decode(),
  step,
  party_start: startParty,
  party_receive: ({ near, coin }) => current.receive(near, Rational.parse(coin)),
  party_output: ({ rounds }) => ({
    transcript: current.transcript,
    confidence: new Rational(2 * current.weight, rounds),
  }),
  ecc_codes: () => [
    { size: 4, epsilon: "1/12" },
    { size: 16, epsilon: "1/2000" },
  ],
  ecc_encode: ({ size, message }) => codeword(size, message),
  ecc_decode: eccDecode,
  scaling,
};

function reply(line) {
  let id = null;
  try {
    const request = JSON.parse(line);
    id = request.id;
    if (!Object.hasOwn(ops, request.op)) throw new Error(`unknown op ${request.op}`);
    return { id, result: ops[request.op](request) };
  } catch (error) {
    return { id, error: error.message };
  }
}

require("node:readline")
  .createInterface({ input: process.stdin })
  .on("line", (line) => console.log(JSON.stringify(reply(line))));
