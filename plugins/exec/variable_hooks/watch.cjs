// Logs each variable as it is set, and at the end those that came by another way, such as `process.loadEnvFile`.
const { appendFileSync } = require("node:fs");
const process = require("node:process");

function log(pairs) {
  try {
    appendFileSync(`${__dirname}/variables`, pairs.map((pair) => `${pair.join("=")}\0`).join(""));
  } catch { /* The program has outlived its page. */ }
}

const { env } = process;
process.env = new Proxy(env, {
  set(_, /** @type {string} */ name, value) {
    env[name] = value;
    log([[name, env[name]]]);
    return true;
  },
});
process.on("exit", () => log(Object.entries(env)));
