/** The OSC number of lp's markers. Terminals ignore numbers that they do not know. */
export const MARKER_CODE = 7331;

/** A message from lp's plumbing, found in a shell's output. */
export interface Marker {
  token: string;
  kind: string;
  fields: string[];
}

const OPENING = `\x1b]${MARKER_CODE};`;
const MAX_LENGTH = 8192;

/** A token that output cannot guess. */
export function newToken(): string {
  return crypto.randomUUID().slice(-12);
}

/** Turns a stream of bytes into text. */
export interface Decoder {
  decode(bytes?: Uint8Array, options?: { stream?: boolean }): string;
}

/** Cuts a stream of bytes into text and markers, wherever its chunks happen to end. */
export class MarkerReader {
  readonly #decoder: Decoder;
  #held = "";

  constructor(decoder: Decoder = new TextDecoder("utf-8", { ignoreBOM: true })) {
    this.#decoder = decoder;
  }

  read(bytes: Uint8Array): (string | Marker)[] {
    const text = this.#held + this.#decoder.decode(bytes, { stream: true });
    const pieces: (string | Marker)[] = [];
    let from = 0;
    let hold = text.length;
    for (let start = text.indexOf(OPENING); start >= 0; start = text.indexOf(OPENING, start + 1)) {
      const inside = /^[^\x07\x1b]*/.exec(text.slice(start + OPENING.length, start + MAX_LENGTH))![0];
      const end = start + OPENING.length + inside.length;
      if (end === text.length) hold = start;
      if (text[end] !== "\x07") continue;
      if (start > from) pieces.push(text.slice(from, start));
      const [token, kind, ...fields] = inside.split(";");
      pieces.push({ token, kind, fields });
      from = end + 1;
    }
    const lastEscape = text.indexOf("\x1b", Math.max(from, text.length - OPENING.length));
    for (let at = lastEscape; at >= 0 && at < hold; at = text.indexOf("\x1b", at + 1)) {
      if (OPENING.startsWith(text.slice(at))) hold = at;
    }
    if (hold > from) pieces.push(text.slice(from, hold));
    this.#held = text.slice(hold);
    return pieces;
  }

  /** What was held back, once the stream has ended. */
  rest(): string {
    return this.#held + this.#decoder.decode();
  }
}

/** What an `end` marker reports. */
export interface StatementEnd {
  exit: number;
  pipe: number[];
  /** Whether the shell has ever started a background job, which could still print. */
  hasJobs: boolean;
  /** See `isHealthy` in {@link ./frames.ts}. */
  health: string;
  directory: string;
}

export function parseEndMarker(
  { fields: [exit, pipe = "", jobs, health = "", ...directory] }: Marker,
): StatementEnd {
  const codes = pipe.match(/\d+/g)?.map(Number) ?? [];
  return { exit: Number(exit), pipe: codes, hasJobs: jobs === "j", health, directory: directory.join(";") };
}
