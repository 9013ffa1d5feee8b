import { isAscii } from "node:buffer";
import { type Context, warning } from "../../core/context.js";
import { DocsluiceError } from "../../core/errors.js";
import { peek } from "../../core/iterables.js";
import type { Blob } from "../blob.js";
import { asBuffer, joinBytes } from "../bytes.js";
import { unicodeEncodingOf } from "./unicode.js";

/** How many bytes an encoding is judged by. */
const SAMPLE_BYTES = 64 * 1024;

/** A blob's text in pieces. Where the bytes were cut makes no difference to it. */
export class TextStream implements AsyncIterable<string> {
  /** Settled once the stream has ended. */
  encoding = "utf-8";

  /** `declared` is an encoding that the file itself names, as HTML and XML do. */
  constructor(
    private readonly blob: Blob,
    private readonly context: Context,
    private readonly declared?: string,
  ) {}

  async *[Symbol.asyncIterator](): AsyncGenerator<string> {
    const { blob, context } = this;
    const { head, all } = await peek(blob.stream({ signal: context.signal }), SAMPLE_BYTES);
    const sample = joinBytes(head).subarray(0, SAMPLE_BYTES);
    this.encoding = blob.encoding ?? unicodeEncodingOf(sample) ?? this.declared ?? (await this.guess(sample));
    if (this.encoding !== "utf-8") {
      const decoder = (await import("iconv-lite")).default.getDecoder(this.encoding);
      for await (const chunk of all) yield decoder.write(asBuffer(chunk));
      yield decoder.end() ?? "";
      return;
    }
    const decoder = new TextDecoder("utf-8", { fatal: (blob.init.encodingErrors ?? "strict") === "strict" });
    const decode = (chunk?: Uint8Array): string => {
      try {
        return decoder.decode(chunk, { stream: chunk !== undefined });
      } catch (cause) {
        const detail = "is not valid UTF-8. Set encoding or encodingErrors.";
        throw new DocsluiceError("DECODE_FAILED", detail, { source: blob.source, cause });
      }
    };
    for await (const chunk of all) yield decode(chunk);
    yield decode();
  }

  private async guess(sample: Buffer): Promise<string> {
    if (isAscii(sample) || !new TextDecoder().decode(sample, { stream: true }).includes("\uFFFD")) return "utf-8";
    const encoding = (await import("chardet")).detect(sample)?.toLowerCase() ?? "windows-1252";
    this.context.warn(
      warning("ENCODING_GUESSED", this.blob.source, `read as ${encoding}. Set encoding if that is wrong.`),
    );
    return encoding;
  }
}
