import { messageOf } from "../problem.ts";

/** Why a file operation failed, such as `Permission denied`, without the call and the absolute path. */
export function reasonOf(error: unknown): string {
  return messageOf(error).split(":")[0];
}
