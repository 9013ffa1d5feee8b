import type { Context } from "../../core/context.js";

export type EncodingErrors = "strict" | "replace" | "ignore";

/** What decoding needs of a `Blob`, which in turn decodes through these modules. */
export interface TextSource {
  readonly source: string;
  readonly encoding?: string;
  readonly size?: number;
  readonly init: { contentType?: string; encodingErrors?: EncodingErrors; learned?: { contentType?: string } };
  stream(options: { signal?: AbortSignal }): AsyncIterable<Uint8Array>;
  bytes(context: Context): Promise<Uint8Array>;
  with(changes: { open(options: { signal?: AbortSignal }): AsyncIterable<Uint8Array> }): TextSource;
  withData(data: Uint8Array): TextSource;
}
