/** Milliseconds of silence after which a substitution counts as finished, and the longest that lp waits for one. */
export const SUBSTITUTION_QUIET = 100;
export const SUBSTITUTION_LIMIT = 2000;

/**
 * Tracks the process substitutions of one shell, such as `exec > >(tee log)`. bash does not wait for them, so
 * their output can arrive after the statement has ended.
 */
export class ProcessSubstitutions {
  #isRedirected = false;

  /** Tells whether the output of a statement cannot go through a substitution, without recording the statement. */
  isDirect(code: string): boolean {
    return !this.#isRedirected && !code.includes(">(");
  }

  /** Records a statement that is about to run, and tells whether its output may go through a substitution. */
  mayDelay(code: string): boolean {
    const hasSubstitution = code.includes(">(");
    this.#isRedirected ||= hasSubstitution && /\bexec\s+(?:\d|&)?>/.test(code);
    return this.#isRedirected || hasSubstitution;
  }
}
