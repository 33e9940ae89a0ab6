import { statOf } from "../../../core/base/files/fs.ts";
import { architectureOf, SYSCALLS } from "../../../core/shell/trace/traced_syscall_table.ts";
import { assert } from "../../support/project.ts";

const HEADERS = {
  x86_64: "/usr/include/x86_64-linux-gnu/asm/unistd_64.h",
  aarch64: "/usr/include/asm-generic/unistd.h",
};

for (const [arch, header] of Object.entries(HEADERS)) {
  Deno.test({
    name: `system call numbers match the kernel headers on ${arch}${
      statOf(header) ? "" : " (needs linux-libc-dev)"
    }`,
    ignore: !statOf(header),
    fn() {
      const found = Deno.readTextFileSync(header).matchAll(/^#define __NR(?:3264)?_(\w+)\s+(\d+)/gm);
      const numbers = new Map(
        Array.from(found, ([, name, number]) => [name.replace(/^fstatat$/, "newfstatat"), Number(number)]),
      );
      const newest = Math.max(
        ...[...numbers].filter(([name]) => name !== "syscalls").map(([, number]) => number),
      );
      const { calls, harmless, seccomp } = architectureOf(arch);
      const ours = new Map(
        [...calls].filter(([number]) => number <= newest).map(([number, [name]]) => [name, number]),
      );
      assert.deepEqual(ours, new Map([...numbers].filter(([name]) => name in SYSCALLS)));
      assert.equal(seccomp, numbers.get("seccomp"));
      assert.ok(ours.size > 30);
      for (const [number, name] of harmless) {
        if (number <= newest) assert.equal(number, numbers.get(name), name);
        assert.ok(!calls.has(number), `${name} is both harmless and modelled`);
      }
    },
  });
}
