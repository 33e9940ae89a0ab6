import { BlockFailure, type Value } from "../../core/contract/mod.ts";

const DEFAULT = 0o660;
const CLAUSE = /^([ugoa]*)([-+=])([rwx]*)$/;
const BITS: Record<string, number> = { u: 0o700, g: 0o070, o: 0o007, a: 0o777, r: 0o444, w: 0o222, x: 0o111 };

const bitsOf = (letters: string): number => [...letters].reduce((bits, letter) => bits | BITS[letter], 0);

/** The file mode that `chmod` asks for. Letters change the default, so the result does not depend on an old file. */
export function permissionsOf(chmod: Value | undefined): number {
  if (chmod === undefined || chmod === "") return DEFAULT;
  const [, digits] = /^(?:0o?)?([0-7]{3,4})$/.exec(String(chmod)) ?? [];
  if (digits) return parseInt(digits, 8);
  return String(chmod).split(",").reduce((mode, clause) => {
    const [, who, operator, rights] = CLAUSE.exec(clause) ?? [];
    if (!operator) {
      throw new BlockFailure(`Cannot use chmod=${JSON.stringify(chmod)}: expected a mode such as 644 or u+x`);
    }
    const whose = bitsOf(who || "a");
    const bits = whose & bitsOf(rights);
    if (operator === "=") return (mode & ~whose) | bits;
    return operator === "+" ? mode | bits : mode & ~bits;
  }, DEFAULT);
}
