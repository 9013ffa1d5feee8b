import type { Blob } from "../../blob/blob.js";
import { type Context, resolveContext } from "../../core/context.js";
import { deferred } from "../../core/iterables.js";
import { Endpoint } from "../../core/openai.js";
import { checkOptions } from "../../core/options.js";
import type { Document } from "../../model/document.js";
import type { BlobParser } from "../blob-parser.js";
import { TRANSCRIPTION_RULES, type TranscriptionOptions } from "./options.js";

/** Turns speech into documents. It sends each file to an OpenAI-compatible endpoint, so no type goes to it by default. */
export class TranscriptionParser implements BlobParser {
  readonly version: string;
  readonly #endpoint: Endpoint;
  readonly #options: TranscriptionOptions;

  constructor(options: TranscriptionOptions = {}) {
    checkOptions(options, TRANSCRIPTION_RULES);
    const { model = "whisper-1", language, prompt, segments = false } = options;
    this.#endpoint = new Endpoint("audio/transcriptions", options);
    this.#options = { ...options, model };
    this.version = JSON.stringify(["transcription", 1, this.#endpoint.address, model, language, prompt, segments]);
  }

  lazyParse(blob: Blob, context?: Context): AsyncIterable<Document> {
    return deferred(async () =>
      (await import("./transcribe.js")).transcribe(blob, resolveContext(context), this.#endpoint, this.#options),
    );
  }
}
