import type { Blob } from "../../blob/blob.js";
import type { BlobParser } from "../../blob/contracts.js";
import { type Context, resolveContext } from "../../core/context.js";
import type { Document } from "../../core/document.js";
import { deferred } from "../../core/iterables.js";
import { ENDPOINT_RULES, Endpoint, type EndpointOptions } from "../../core/openai.js";
import { checkOptions, type Rules, rule } from "../../core/options.js";

export interface TranscriptionOptions extends EndpointOptions {
  /** Default: `"whisper-1"`. */
  model?: string;
  /** The spoken language, such as `"de"`. The model detects it unless it is given. */
  language?: string;
  /** Names and terms whose spelling the model should follow. */
  prompt?: string;
  /** A document for each timed segment, in place of one for the file. The model must offer `verbose_json`. */
  segments?: boolean;
  /** The largest file that is sent. Default: 25 MiB, which is OpenAI's limit. */
  maxUploadBytes?: number;
}

const TRANSCRIPTION_RULES: Rules<TranscriptionOptions> = {
  model: rule.string(),
  language: rule.string(),
  prompt: rule.string(),
  segments: rule.boolean(),
  maxUploadBytes: rule.integer(1),
  ...ENDPOINT_RULES,
};

/** Turns speech into documents. It sends each file to an OpenAI-compatible endpoint, so no type goes to it by default. */
export class TranscriptionParser implements BlobParser {
  readonly version: string;
  readonly #endpoint: Endpoint;
  readonly #options: TranscriptionOptions & { model: string };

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
