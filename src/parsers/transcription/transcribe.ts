import type { Blob } from "../../blob/blob.js";
import { detectType } from "../../blob/detect.js";
import { extensionOfType, UNKNOWN_TYPE } from "../../blob/mime.js";
import { type Context, warning } from "../../core/context.js";
import { DocsluiceError } from "../../core/errors.js";
import type { Metadata } from "../../core/metadata.js";
import type { Endpoint } from "../../core/openai.js";
import { isRecord } from "../../core/options.js";
import type { Document } from "../../model/document.js";
import type { TranscriptionOptions } from "./options.js";

const OPENAI_UPLOAD_BYTES = 25 * 2 ** 20;

/** Servers go by the name's extension, and know only the common one for each format. */
const COMMON_EXTENSIONS: Record<string, string> = { mpga: "mp3", oga: "ogg", opus: "ogg", weba: "webm", mp4a: "m4a" };

export async function* transcribe(
  blob: Blob,
  context: Context,
  endpoint: Endpoint,
  options: TranscriptionOptions,
): AsyncGenerator<Document> {
  const { source } = blob;
  const { model, language, prompt, segments } = options;
  const form = new FormData();
  const fields = { model, language, prompt, response_format: segments ? "verbose_json" : "json" };
  for (const [name, value] of Object.entries(fields)) if (value) form.set(name, value);
  form.set("file", await readUpload(blob, context, options.maxUploadBytes ?? OPENAI_UPLOAD_BYTES));

  const reply = await endpoint.post(form, { signal: context.signal, source });
  if (typeof reply.text !== "string") {
    throw new DocsluiceError("MALFORMED", `${endpoint.address} answered without a transcript.`, { source });
  }
  const text = reply.text.trim();
  if (text === "") return context.warn(warning("NO_TEXT", source, "no speech was found in it."));

  const metadata: Metadata = {};
  if (typeof reply.language === "string") metadata.language = reply.language;
  if (typeof reply.duration === "number") metadata.duration_seconds = reply.duration;
  const timed = segments ? timedSegments(reply.segments) : undefined;
  if (segments && !timed) {
    context.warn(warning("NO_SEGMENTS", source, "the model gave no timed segments, so the file is one document."));
  }
  if (!timed) yield { pageContent: text, metadata };
  for (const [index, { text: spoken, start, end }] of timed?.entries() ?? []) {
    const place = { segment_index: index, start_seconds: start, end_seconds: end };
    yield { pageContent: spoken.trim(), metadata: { ...metadata, ...place } };
  }
}

/** The file under a name that tells its format and nothing else. */
async function readUpload(given: Blob, context: Context, maxBytes: number): Promise<File> {
  const { source } = given;
  const { blob, close } = await detectType(given, context);
  try {
    const type = blob.mimeType ?? UNKNOWN_TYPE;
    if (!/^(audio|video)\/|^application\/ogg$/.test(type)) {
      throw new DocsluiceError("UNSUPPORTED_TYPE", `only audio and video are transcribed, and this is ${type}.`, {
        source,
      });
    }
    const checkSize = (size: number): void => {
      if (size <= maxBytes) return;
      const detail =
        `is over the ${maxBytes.toLocaleString("en-US")} bytes that one upload may have. ` +
        "Cut or compress it, or raise maxUploadBytes if the server takes more.";
      throw new DocsluiceError("LIMIT_EXCEEDED", detail, { source });
    };
    checkSize(blob.size ?? 0);
    const chunks: Uint8Array[] = [];
    let size = 0;
    for await (const chunk of blob.stream({ signal: context.signal })) {
      size += chunk.length;
      checkSize(size);
      chunks.push(chunk);
    }
    if (size === 0) throw new DocsluiceError("MALFORMED", "is empty, so there is nothing to transcribe.", { source });
    const extension = extensionOfType(type) ?? type.replace(/^\w+\/(x-)?/, "");
    return new File(chunks, `audio.${COMMON_EXTENSIONS[extension] ?? extension}`, { type });
  } finally {
    await close();
  }
}

interface Segment {
  text: string;
  start: number;
  end: number;
}

function timedSegments(given: unknown): Segment[] | undefined {
  const isSegment = (each: unknown): each is Segment =>
    isRecord(each) && typeof each.text === "string" && typeof each.start === "number" && typeof each.end === "number";
  const spoken = Array.isArray(given) && given.every(isSegment) ? given.filter(({ text }) => text.trim()) : [];
  return spoken.length > 0 ? spoken : undefined;
}
