// The states of a session, without a shell.
import assert from "node:assert/strict";
import { SessionStateMachine } from "../../../core/shell/session/state_machine.ts";
import type { Marker } from "../../../core/shell/statements/markers.ts";

const marker = (token: string, kind: string): Marker => ({ token, kind, fields: [] });
const end = (token: string, exit = 0, health = "hook:"): Marker => ({
  token,
  kind: "end",
  fields: [String(exit), "", "", health, "/dir"],
});

function machineWith(...shells: string[]): SessionStateMachine {
  const machine = new SessionStateMachine();
  for (const token of shells) {
    machine.levels.push({ token, dialect: "bash", identity: token, state: { name: "idle" } });
  }
  return machine;
}

/** Returns the state after each piece of output. */
const statesAfter = (machine: SessionStateMachine, ...pieces: (string | Marker)[]) =>
  pieces.map((piece) => (machine.receive(piece), machine.state));

Deno.test("a statement goes through sent and running, and only what lies between its markers is output", () => {
  const machine = machineWith("shell");
  const record = machine.statementSent("a");
  const states = statesAfter(machine, "echo", marker("a", "start"), "out", end("a", 3), "late");
  assert.deepEqual(states, ["sent", "running", "running", "idle", "idle"]);
  assert.equal(record.output.text, "out");
  assert.equal(record.late.text, "late");
  assert.equal(record.ending?.exit, 3);
  assert.equal(machine.directory, "/dir");
});

Deno.test("the previous prompt does not end a statement, but a syntax error does", () => {
  const machine = machineWith("shell");
  machine.statementSent("a");
  const states = statesAfter(machine, end("shell"), "bash: syntax error near x", end("shell", 2));
  assert.deepEqual(states, ["sent", "sent", "idle"]);
  assert.ok(machine.level.isBroken);
});

Deno.test("a marker with an unknown token changes nothing", () => {
  const machine = machineWith("shell");
  machine.statementSent("a");
  assert.deepEqual(statesAfter(machine, marker("a", "start"), end("other")), ["running", "running"]);
});

Deno.test("a statement that may get answers drains, and asks for its gate's password", () => {
  const machine = machineWith("shell");
  machine.statementSent("a", { answer: () => Promise.resolve(undefined) });
  const states = statesAfter(machine, marker("a", "start"), end("a"), marker("a", "ready"));
  assert.deepEqual(states, ["running", "draining", "idle"]);
  assert.deepEqual(machine.gates, ["a"]);
});

Deno.test("keys that start nothing leave the shell editing, until a prompt follows", () => {
  const machine = machineWith("shell");
  machine.keysSent();
  assert.equal(machine.state, "running");
  machine.keysStartedNothing();
  assert.deepEqual(statesAfter(machine, "x", end("shell"), marker("shell", "ready")), [
    "editing",
    "draining",
    "idle",
  ]);
});

Deno.test("a marker of an outer shell removes the shells inside it", () => {
  const machine = machineWith("outer", "inner");
  machine.receive(end("outer"));
  assert.deepEqual(machine.levels.map(({ token }) => token), ["outer"]);
});

Deno.test("a statement that turns line editing on leaves the shell in need of repair", () => {
  const machine = machineWith("shell");
  machine.statementSent("a");
  statesAfter(machine, marker("a", "start"), end("a", 0, "hook:emacs"));
  assert.ok(machine.level.isBroken);
});
