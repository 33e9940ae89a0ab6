/** The OSC number of lp's markers. Terminals ignore numbers that they do not know. */
export const MARKER_CODE = 7331;

/** A message that one of lp's marker commands printed into a shell's output. */
export interface Marker {
  token: string;
  kind: string;
  fields: string[];
}

const OPENING = `\x1b]${MARKER_CODE};`;
const MAX_LENGTH = 8192;

/** Returns a random token, so that a program's output cannot imitate a marker. */
export function newToken(): string {
  return crypto.randomUUID().slice(-12);
}

/** Turns a stream of bytes into text. */
export interface Decoder {
  decode(bytes?: Uint8Array, options?: { stream?: boolean }): string;
}

/** Splits a stream of bytes into text and markers. A marker may be spread over several chunks. */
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

  /** Returns the text that was held back as a possible start of a marker. Call it when the stream has ended. */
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
  /** The state of the prompt and the input mode. See `isHealthy` in `marker_commands.ts`. */
  health: string;
  directory: string;
}

export function parseEndMarker(
  { fields: [exit, pipe = "", jobs, health = "", ...directory] }: Marker,
): StatementEnd {
  const codes = pipe.match(/\d+/g)?.map(Number) ?? [];
  return { exit: Number(exit), pipe: codes, hasJobs: jobs === "j", health, directory: directory.join(";") };
}
