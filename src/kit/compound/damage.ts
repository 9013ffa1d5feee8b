import { codeOf, DocsluiceError } from "../../core/errors.js";

/** `what` is the fault, such as "a chain of sectors loops". */
export function damagedFile(source: string, what: string): DocsluiceError {
  return new DocsluiceError("MALFORMED", `is damaged or cut short: ${what}. Get a fresh copy.`, { source });
}

/**
 * Binary readers leave the check of each offset to Buffer, which throws on a read past its end.
 * This says what that means, and passes any other error on.
 */
export function explainOverrun(error: unknown, source: string): unknown {
  const isOverrun = /^ERR_(?:OUT_OF_RANGE|BUFFER_OUT_OF_BOUNDS)$/.test(codeOf(error) ?? "");
  return isOverrun ? damagedFile(source, "an offset or a length in it points past the end of its data") : error;
}
