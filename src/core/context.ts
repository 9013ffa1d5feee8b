import { type DocsluiceError, describeFault } from "./errors.js";
import { DEFAULT_LIMITS, type Limits } from "./limits.js";
import { extended } from "./objects.js";
import { printable } from "./text.js";

/** Something was skipped or is in doubt, and the run goes on. The message starts with the source. */
export interface Warning {
  code: string;
  source: string;
  message: string;
}

/** @internal The box is on the page as a viewer shows it. */
export interface Omission {
  text: string;
  why: string;
  box: { left: number; top: number; right: number; bottom: number };
}

/** @internal `checksum` is that of the PDF's bytes. */
export interface PageRequest {
  pages: number[];
  checksum: number;
  password: string | undefined;
}

/** What a run gives to a loader or parser. A plug-in may ignore it. */
export interface Context {
  readonly signal?: AbortSignal;
  readonly limits: Limits;
  /** Whether documents keep their `structure`. Without it, a parser can spare the work of finding locations. */
  readonly structure?: boolean;
  warn(warning: Warning): void;
  /**
   * Reports that one part failed, such as a folder, a line or an archive's member.
   * It throws if `onError` says to stop; if it returns, go on with the rest.
   */
  fail(error: DocsluiceError): void;
  /** @internal Whether a reader makes blocks of pictures. */
  readonly images?: boolean;
  /** @internal How long a loader may wait for the bytes of one file. */
  readonly timeoutMs?: number;
  /** @internal Hears each MIME type that a file or its members turn out to have, and each format that reads one. */
  parsedAs?(typeOrFormat: string): void;
  /** @internal Hears of the text on a page that is not in its document. */
  leftOut?(source: string, page: number, texts: Omission[]): void;
  /** @internal In a worker: asks an idle one to read pages of its file. Nothing comes back if none could. */
  borrow?(request: PageRequest): Promise<Uint8Array | undefined>;
  /** @internal Under the option `allow`: the error for a path or URI that may not be read. */
  refusalOf?(location: string): Promise<DocsluiceError | undefined>;
}

export function warning(code: string, source: string, detail: string): Warning {
  return { code, source, message: describeFault(source, detail) };
}

export function emitWarning({ code, message }: Warning): void {
  process.emitWarning(printable(message), { type: "DocsluiceWarning", code });
}

function rethrow(error: DocsluiceError): never {
  throw error;
}

/** Fills in what a direct caller of a loader or parser left out. */
export function resolveContext(context: Partial<Context> = {}): Context {
  return extended(context, {
    limits: { ...DEFAULT_LIMITS, ...context.limits },
    warn: context.warn ?? emitWarning,
    fail: context.fail ?? rethrow,
  });
}

/** Throws for a path or URI that the option `allow` does not cover. */
export async function checkReadable(location: string, context?: Partial<Context>): Promise<void> {
  const refusal = await context?.refusalOf?.(location);
  if (refusal) throw refusal;
}
