// An adapter for the ops up to otimes (Definitions 6.1 to 6.4). Test it with:
//   onesixth diff --against "node docs/examples/adapter.js"
"use strict";

function evaluate(updates) {
  const bits = [];
  for (const edge of updates) {
    if (edge === "<") bits.pop();
    else if (edge !== ".") bits.push(edge);
  }
  return bits.join("");
}

function speaksAfter(party, length) {
  return length >= 0 && length < party.n0 && length % 2 === (party.role === "alice" ? 0 : 1);
}

function opInput(party, transcript) {
  const says = (length) => String(party.table[transcript.slice(0, length)]);
  for (let length = 0; length < transcript.length; length++) {
    if (speaksAfter(party, length) && says(length) !== transcript[length]) return "<";
  }
  return speaksAfter(party, transcript.length) ? says(transcript.length) : "1";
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
    return [speaksAfter(party, length - 1) ? "<<" : "<.", 0];
  }
  if (length === party.n0) return ["..", weight + 1];
  if (speaksAfter(party, length)) return ["." + opInput(party, transcript), 0];
  if (length === party.n0 - 1) return [instruction + ".", 0];
  return [instruction + opInput(party, transcript + instruction), 0];
}

const ops = {
  hello: () => ({ name: "JavaScript example", format: 1, ops: Object.keys(ops) }),
  evaluate: ({ updates }) => evaluate(updates),
  op_input: ({ party, transcript }) => opInput(party, transcript),
  op_target: ({ target, transcript }) => opTarget(target, transcript),
  otimes: ({ party, updates, weight, instruction }) => {
    const [edges, newWeight] = otimes(party, evaluate(updates), weight, instruction);
    return { updates: updates + edges, weight: newWeight };
  },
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
