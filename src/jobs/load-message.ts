import { checkOptions, invalidOption, isRecord, type Rule, type Rules, rule } from "../core/options.js";
import { CHUNKING_RULES, type ChunkingOptions } from "../pipeline/chunking.js";
import { LOAD_RULES, type LoadOptions } from "../pipeline/options.js";

/**
 * The options that a message may set, and of a group, the members (all, if none is listed). Whatever names a module,
 * an engine, a model, a path, a secret or a limit is the worker's alone, and so is a new group until it is put here.
 */
const MESSAGE_OPTIONS = {
  fileType: [],
  encoding: [],
  encodingErrors: [],
  metadata: [],
  ids: [],
  parser: [],
  parsers: [],
  format: [],
  emphasis: [],
  structure: [],
  csv: [],
  json: [],
  pdf: ["format", "pages", "split", "keepHeaders", "hiddenText", "attachments"],
  docx: ["format"],
  pptx: [],
  xlsx: [],
  odt: [],
  odp: [],
  ods: [],
  html: [],
  xml: [],
  epub: [],
  notebook: [],
  mail: [],
  evernote: [],
  code: ["language", "parserThreshold", "maxChunkSize"],
} satisfies { [Name in keyof LoadOptions]?: string[] };

export type LoadMessageOptions = Pick<LoadOptions, keyof typeof MESSAGE_OPTIONS> & ChunkingOptions;

export const LOAD_MESSAGE_RULES = {
  ...Object.fromEntries(
    Object.entries<string[]>(MESSAGE_OPTIONS).map(([name, members]) => {
      const whole = LOAD_RULES[name as keyof LoadOptions];
      return [name, members.length === 0 ? whole : rule.group(pickRules(whole.group ?? {}, members))];
    }),
  ),
  ...CHUNKING_RULES,
} as Rules<LoadMessageOptions>;

function pickRules(rules: Record<string, Rule>, names: string[]): Record<string, Rule> {
  return Object.fromEntries(Object.entries(rules).filter(([name]) => names.includes(name)));
}

/** One file to load. It holds a reference, and never bytes or credentials. */
export interface LoadJob {
  /** An absolute path, or a URI. */
  source: string;
  /** The folder or `s3://` prefix that the documents go to. */
  out: string;
  /** What the documents show as `file_path`. */
  path?: string;
  /** Whether it was asked for by name, so that a type that nothing parses is a failure and not a skip. */
  named?: boolean;
  options?: LoadMessageOptions;
}

export interface LoadResult {
  source: string;
  status: "loaded" | "skipped" | "failed";
  documents: number;
  /** Where its documents are, if this job stored any. */
  output?: string;
  warnings: Notice[];
  errors: Notice[];
}

export interface Notice {
  code: string;
  source: string;
  message: string;
}

const JOB_RULES: Rules<LoadJob> = {
  source: rule.string(),
  out: rule.string(),
  path: rule.string(),
  named: rule.boolean(),
  options: rule.group(LOAD_MESSAGE_RULES),
};

export function checkLoadJob(message: unknown): LoadJob {
  checkOptions(message, JOB_RULES);
  if (!isRecord(message) || !message.source || !message.out)
    throw invalidOption('A load job needs "source" and "out".');
  return message as unknown as LoadJob;
}
