/** Sends the HTTP request in the body, and gives the response. Redirects are not followed. */
import {
  BlockFailure,
  type Context,
  messageOf,
  type Result,
  type Statement,
  stopMessage,
  waitOptionsOf,
} from "../../core/contract/mod.ts";
import { parseRequest } from "./request.ts";
import { type HttpResponse, ResponseTooLarge, send } from "./send.ts";

export const handles_timeout = true;
export const appliesChecks = [];

/** The seconds to wait for a response, where the block sets no `timeout`. */
const DEFAULT_TIMEOUT = 60;

const CAUSES: Record<string, string> = {
  ECONNREFUSED: "the connection was refused",
  ECONNRESET: "the server closed the connection before its response was complete",
  ENOTFOUND: "there is no such host",
  EAI_AGAIN: "the name of the host cannot be looked up",
  ENETUNREACH: "the network cannot be reached",
};

/** @throws {BlockFailure} When the text is no request, or no response comes. */
async function responseTo(text: string, { params, signal }: Context["lp"]): Promise<HttpResponse> {
  const request = parseRequest(text);
  const seconds = params.timeout as number ?? DEFAULT_TIMEOUT;
  const deadline = seconds ? AbortSignal.timeout(Math.ceil(seconds * 1000)) : undefined;
  try {
    return await send(
      request,
      waitOptionsOf(params).maxOutput,
      deadline ? AbortSignal.any([signal, deadline]) : signal,
    );
  } catch (error) {
    if (error instanceof Deno.errors.NotCapable || signal.aborted) throw error;
    const cause = deadline?.aborted
      ? `timed out after ${seconds} s (timeout=${seconds})`
      : error instanceof ResponseTooLarge
      ? stopMessage("limit", params)
      : CAUSES[(error as { code: string }).code] ?? messageOf(error);
    throw new BlockFailure(`Cannot get a response from ${request.url.origin}: ${cause}`);
  }
}

export async function run(body: string, { lp }: Context): Promise<Result> {
  const { examples, lines } = lp.shown ?? {};
  const requests = examples ?? [{ cmd: body, lines: lines ?? [], line: undefined }];
  const statements: Statement[] = [];
  for (const { cmd, lines, line } of requests) {
    const statement: Statement = { cmd, output: "", exit: null, params: { prompt: "" } };
    statements.push(statement);
    try {
      const { status, text } = await responseTo(cmd, lp);
      Object.assign(statement, { output: text, exit: 0 });
      const isChecked = lines.length || lp.shown?.lines || lp.params.asserts || lp.params.expect ||
        lp.params.match === "any";
      if (status < 400 || isChecked) continue;
      throw new BlockFailure(
        `The server answered with status ${status}, and the page shows no response. If that is right, show it`,
      );
    } catch (error) {
      if (!(error instanceof BlockFailure)) throw error;
      throw new BlockFailure(error.message, { line, statements });
    }
  }
  return { res: statements };
}
