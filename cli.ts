#!/usr/bin/env -S deno run -A
import { main } from "./core/commands/cli/main.ts";

await main(Deno.args);
