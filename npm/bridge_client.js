// @ts-check
import { Buffer } from "node:buffer";
import { spawn } from "node:child_process";
import { randomUUID } from "node:crypto";
import process from "node:process";
import { lpCommand } from "./deno_command.js";

/** A mistake in the options or the config. */
export class UsageError extends Error {
  /** @override */
  name = "UsageError";
}

/** @typedef {{ resolve(value: any): void, reject(error: Error): void }} Pending */

/**
 * A client for one `lp bridge` process. The process keeps Node alive only while a call is pending, and ends when Node
 * does.
 */
export class Bridge {
  /** The listener for each kind of notification. @type {Record<string, ((value: any) => void) | undefined>} */
  listeners = {};
  /** @type {Map<number, Pending>} */
  #pending = new Map();
  #prefix = `\x1e${randomUUID()}`;
  #nextId = 1;
  #command = lpCommand(["bridge"]);
  #child = spawn(this.#command.program, this.#command.words, {
    stdio: ["pipe", "pipe", "inherit"],
    env: this.#command.env,
  });
  /** @type {Promise<void>} */
  #ended;
  /** @type {Error | undefined} */
  #failure;

  constructor() {
    const child = this.#child;
    child.stdin.on("error", () => {}).write(this.#prefix + "\n");
    let line = "";
    child.stdout.setEncoding("utf8").on("data", (/** @type {string} */ chunk) => {
      const lines = chunk.split("\n");
      lines[0] = line + lines[0];
      line = lines.pop() ?? "";
      for (const each of lines) this.#receive(each);
    });
    this.#ended = new Promise((resolve) => {
      const end = (/** @type {string} */ why) => {
        this.#failure = new Error(why);
        for (const { reject } of this.#pending.values()) reject(this.#failure);
        resolve();
      };
      child.on("error", (error) => end(`Cannot start lp: ${error.message}`));
      child.on("exit", (code) => end(`lp has ended with exit code ${code}`));
    });
    this.#keepAlive(false);
  }

  /** @param {boolean} isBusy */
  #keepAlive(isBusy) {
    for (const handle of /** @type {any[]} */ ([this.#child, this.#child.stdin, this.#child.stdout])) {
      handle[isBusy ? "ref" : "unref"]?.();
    }
  }

  /** @param {string} line */
  #receive(line) {
    const [printed, json] = line.split(this.#prefix);
    if (printed) process.stderr.write(printed + "\n");
    if (!json) return;
    const { id, method, params, result, error } = JSON.parse(
      json,
      (_, value) => typeof value?.$bytes === "string" ? Buffer.from(value.$bytes, "base64") : value,
    );
    const call = this.#pending.get(id);
    if (method) this.listeners[method]?.(params[0]);
    else if (!error) call?.resolve(result);
    else call?.reject(error.name === "UsageError" ? new UsageError(error.message) : new Error(error.message));
  }

  /**
   * @param {string} method
   * @param {unknown[]} params
   * @returns {Promise<any>}
   */
  async call(method, ...params) {
    if (this.#failure) throw this.#failure;
    const id = this.#nextId++;
    this.#keepAlive(true);
    try {
      return await new Promise((resolve, reject) => {
        this.#pending.set(id, { resolve, reject });
        this.#child.stdin.write(`${this.#prefix}${JSON.stringify({ id, method, params })}\n`);
      });
    } finally {
      this.#pending.delete(id);
      if (!this.#pending.size && !this.#child.stdin.writableEnded) this.#keepAlive(false);
    }
  }

  /**
   * Ends lp and every process that its blocks started. A run that is under way is interrupted.
   * @returns {Promise<void>}
   */
  close() {
    this.#keepAlive(true);
    this.#child.stdin.end();
    return this.#ended;
  }
}
