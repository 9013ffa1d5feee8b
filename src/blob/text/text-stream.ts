import { constants, isAscii, isUtf8 } from "node:buffer";
import type { Context } from "../../core/context.js";
import { DocsluiceError } from "../../core/errors.js";
import { asBuffer } from "../bytes.js";
import { ByteQueue } from "./byte-queue.js";
import { chooseAtFirstAccent, chooseByHead, claimsOf, type EncodingChoice, isPlainHead } from "./choose.js";
import type { Decoder, Replacement } from "./decoder.js";
import type { TextSource } from "./source.js";
import { byteOrderMarkOf, SNIFF_BYTES } from "./unicode.js";
import { utf8Decoder } from "./utf8.js";
import { bytesOfText, tooLong } from "./whole.js";
import { WIDE_ENCODINGS, wideDecoder } from "./wide.js";

/** How much of the ASCII before the first other byte is kept as its context. */
const CONTEXT_LENGTH = 256;
const REPLACEMENTS = { strict: undefined, replace: "\uFFFD", ignore: "" };

/** A blob's text in pieces, without a byte-order mark. Where the bytes were cut makes no difference to it. */
export class TextStream implements AsyncIterable<string> {
  /** Settled once the stream has ended. ASCII counts as UTF-8. */
  encoding = "utf-8";

  /** For documents that name their encoding only where it is not UTF-8. */
  get metadata(): { encoding: string } | undefined {
    return this.encoding === "utf-8" ? undefined : { encoding: this.encoding };
  }

  /** `declared` is an encoding that the file itself names, as HTML and XML do, or finds it in the first bytes. */
  constructor(
    private readonly blob: TextSource,
    private readonly context: Context,
    private readonly declared?: string | ((head: Buffer) => string | undefined),
  ) {}

  async *[Symbol.asyncIterator](): AsyncGenerator<string> {
    const { blob, context } = this;
    const bytes = new ByteQueue(blob.stream({ signal: context.signal }));
    try {
      const head = await bytes.peek(SNIFF_BYTES);
      const claims = await claimsOf(blob, typeof this.declared === "function" ? this.declared(head) : this.declared);
      let choice = await chooseByHead(head, blob, claims);
      // ASCII is the same in every encoding that is left, so it can go out before one is chosen.
      for (let before = ""; !choice; ) {
        const chunk = await bytes.take();
        if (!chunk) return;
        const length = isAscii(chunk) ? chunk.length : chunk.findIndex((byte) => byte > 0x7f);
        const text = chunk.toString("latin1", 0, length);
        if (text) yield text;
        before = (before + text.slice(-CONTEXT_LENGTH)).slice(-CONTEXT_LENGTH);
        if (length === chunk.length) continue;
        bytes.putBack(chunk.subarray(length));
        choice = await chooseAtFirstAccent(before, bytes, claims, blob.source, context);
      }
      this.encoding = choice.encoding;
      const mark = byteOrderMarkOf(head);
      if (mark) bytes.putBack(((await bytes.take()) as Buffer).subarray(mark.length));

      const decode = await decoderOf(choice.encoding, REPLACEMENTS[blob.init.encodingErrors ?? "strict"]);
      for (;;) {
        const { offset } = bytes;
        const chunk = await bytes.take();
        const { text, badAt } = decode(chunk);
        if (text) yield text;
        if (badAt !== undefined) throw decodeFailed(blob.source, choice, offset + badAt);
        if (!chunk) return;
      }
    } finally {
      await bytes.close();
    }
  }
}

/** All the text of a blob, and its encoding. */
export async function decodeText(
  blob: TextSource,
  context: Context,
  declared?: string,
): Promise<{ text: string; encoding: string }> {
  const bytes = asBuffer(await bytesOfText(blob, context));
  if (isPlainUtf8(bytes, blob, declared)) return { text: bytes.toString(), encoding: "utf-8" };
  const stream = new TextStream(blob.withData(bytes), context, declared);
  let text = "";
  for await (const part of stream) {
    if (text.length + part.length > constants.MAX_STRING_LENGTH) throw tooLong(blob.source);
    text += part;
  }
  return { text, encoding: stream.encoding };
}

/** All the text of a blob in valid UTF-8, without a byte-order mark. It has no more bytes than a string can hold. */
export async function textAsUtf8(blob: TextSource, context: Context, declared?: string): Promise<Buffer> {
  const bytes = asBuffer(await bytesOfText(blob, context));
  if (isPlainUtf8(bytes, blob, declared)) return bytes;
  const converted = Buffer.from((await decodeText(blob.withData(bytes), context, declared)).text);
  if (converted.length > constants.MAX_STRING_LENGTH) throw tooLong(blob.source);
  return converted;
}

/** Most files are small and plain, and setting up a stream would cost more than decoding them. */
const isPlainUtf8 = (bytes: Buffer, blob: TextSource, declared: string | undefined): boolean =>
  bytes.length <= constants.MAX_STRING_LENGTH && isUtf8(bytes) && isPlainHead(bytes, blob, declared);

async function decoderOf(encoding: string, replacement: Replacement): Promise<Decoder> {
  if (encoding === "utf-8") return utf8Decoder(replacement);
  if (WIDE_ENCODINGS.includes(encoding)) return wideDecoder(encoding, replacement);
  return (await import("./legacy.js")).legacyDecoder(encoding, replacement);
}

function decodeFailed(source: string, { encoding, basis }: EncodingChoice, offset: number): DocsluiceError {
  const detail =
    `the byte at offset ${offset} is not valid ${encoding}, which ${basis}. ` +
    'Set encodingErrors to "replace" or "ignore" to read past it, or set encoding if the file has another.';
  return new DocsluiceError("DECODE_FAILED", detail, { source });
}
