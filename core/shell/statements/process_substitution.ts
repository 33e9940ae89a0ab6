/** Milliseconds of silence after which a relay counts as emptied, and the most that it is waited for. */
export const SUBSTITUTION_QUIET = 100;
export const SUBSTITUTION_LIMIT = 2000;

/**
 * Keeps track of process substitutions in one shell, such as `exec > >(tee log)`. Nothing waits for those, so the
 * output that they relay arrives after its statement has ended.
 */
export class ProcessSubstitutions {
  #isLasting = false;

  /** Whether a statement is sure to have no relay. It is not noted. */
  isDirect(code: string): boolean {
    return !this.#isLasting && !code.includes(">(");
  }

  /** Notes a statement, and tells whether its output may go through a relay. */
  mayDelay(code: string): boolean {
    const hasRelay = code.includes(">(");
    this.#isLasting ||= hasRelay && /\bexec\s+(?:\d|&)?>/.test(code);
    return this.#isLasting || hasRelay;
  }
}
