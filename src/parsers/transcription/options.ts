import { ENDPOINT_RULES, type EndpointOptions } from "../../core/openai.js";
import { type Rules, rule } from "../../core/options.js";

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

export const TRANSCRIPTION_RULES: Rules<TranscriptionOptions> = {
  model: rule.string(),
  language: rule.string(),
  prompt: rule.string(),
  segments: rule.boolean(),
  maxUploadBytes: rule.integer(1),
  ...ENDPOINT_RULES,
};
