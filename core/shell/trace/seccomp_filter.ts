/** The seccomp filter that lets harmless system calls through, and hands every other call to a listener. */
import { type Architecture, architectureOf } from "./traced_syscall_table.ts";

const [LOAD, IF_EQUAL, RETURN] = [0x20, 0x15, 0x06];
const [ALLOW, NOTIFY, NO_SUCH_CALL] = [0x7fff0000, 0x7fc00000, 0x50000 | 38];
const [NUMBER, ARCH] = [0, 4];
const [PR_SET_NO_NEW_PRIVS, SET_MODE_FILTER, NEW_LISTENER, WAIT_KILLABLE] = [38, 1, 8, 32];

type Instruction = [code: number, value: number, skipIfSo?: number, skipIfNot?: number];

const rule = (number: number, action: number): Instruction[] => [[IF_EQUAL, number, 0, 1], [RETURN, action]];

function programFor({ arch, calls, harmless }: Architecture): Uint8Array<ArrayBuffer> {
  const instructions: Instruction[] = [
    [LOAD, ARCH],
    [IF_EQUAL, arch, 1],
    [RETURN, NOTIFY],
    [LOAD, NUMBER],
    ...[...harmless.keys()].flatMap((number) => rule(number, ALLOW)),
    ...[...calls].flatMap(([number, [, { kind }]]) => kind === "refuse" ? rule(number, NO_SUCH_CALL) : []),
    [RETURN, NOTIFY],
  ];
  const view = new DataView(new ArrayBuffer(8 * instructions.length));
  instructions.forEach(([code, value, skipIfSo = 0, skipIfNot = 0], i) => {
    view.setUint16(8 * i, code, true);
    view.setUint8(8 * i + 2, skipIfSo);
    view.setUint8(8 * i + 3, skipIfNot);
    view.setUint32(8 * i + 4, value, true);
  });
  return new Uint8Array(view.buffer);
}

/**
 * Installs the filter on the calling thread and on every process that it will start. It cannot be removed, and the
 * thread's own traced calls wait for the listener too.
 *
 * @returns The descriptor to listen on.
 * @throws {Error} If the system refuses the filter. The message says why.
 */
export function installFilter(): number {
  const machine = architectureOf();
  const { symbols: c } = Deno.dlopen("libc.so.6", {
    prctl: { parameters: ["i32", "u64", "u64", "u64", "u64"], result: "i32" },
    syscall: { parameters: ["i64", "u64", "u64", "buffer"], result: "i32" },
    __errno_location: { parameters: [], result: "pointer" },
  });
  const program = programFor(machine);
  const header = new BigUint64Array([
    BigInt(program.length / 8),
    Deno.UnsafePointer.value(Deno.UnsafePointer.of(program)),
  ]);
  const errno = new Deno.UnsafePointerView(c.__errno_location()!);
  c.prctl(PR_SET_NO_NEW_PRIVS, 1n, 0n, 0n, 0n);
  let code = 0;
  // Before Linux 5.19, WAIT_KILLABLE is missing, and a signal can interrupt a call while the listener handles it.
  for (const flags of [NEW_LISTENER | WAIT_KILLABLE, NEW_LISTENER]) {
    const listener = c.syscall(BigInt(machine.seccomp), BigInt(SET_MODE_FILTER), BigInt(flags), header);
    if (listener >= 0 && program.length) return listener;
    code = errno.getInt32();
  }
  throw new Error(
    code === 16
      ? "another tracer is at work, and seccomp allows only one"
      : `seccomp refuses a listener (error ${code})`,
  );
}
