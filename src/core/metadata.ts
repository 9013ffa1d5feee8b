import { isRecord } from "./options.js";
import { cleanText } from "./text.js";

export type JsonValue = string | number | boolean | null | JsonValue[] | { [key: string]: JsonValue };
/** The keys that the built-in parsers and splitters set. Which of them a document has depends on its format. */
type BuiltInKeys = {
  /** The file's absolute path or its URI. A member of an archive has `!/` and its own path after that. */
  source?: string;
  mime_type?: string;
  file_name?: string;
  /** The path from the folder or prefix that was loaded. */
  file_path?: string;
  title?: string;
  author?: string;
  encoding?: string;
  /** From 1. For a chunk, the page that it starts on. */
  page_number?: number;
  /** The page's number as a PDF names it, such as "iv" or "A-3". */
  page_label?: string;
  end_page_number?: number;
  total_pages?: number;
  ocr?: boolean;
  ocr_confidence?: number;
  slide_number?: number;
  sheet_name?: string;
  table_title?: string;
  row_index?: number;
  /** Set on a row that its sheet hides. */
  hidden?: boolean;
  item_index?: number;
  /** The name that a JSON record stands under, where records are keyed by id. */
  item_key?: string;
  /** When a passage of subtitles is spoken. */
  start_seconds?: number;
  end_seconds?: number;
  chapter_index?: number;
  chapter_title?: string;
  message_index?: number;
  note_index?: number;
  language?: string;
  content_type?: string;
  symbol?: string;
  start_line?: number;
  end_line?: number;
  line_map?: string;
  parent_id?: string;
  chunk_index?: number;
  start_index?: number;
  end_index?: number;
  /** The titles of the sections that a chunk is in, from the outermost. */
  headings?: string[];
  table_header?: string;
  /** A chunk's locations as JSON, which `locate` reads. */
  locations?: string;
};

export type Metadata = BuiltInKeys & Record<string, JsonValue>;

const SOURCE_KEYS = new Set(["source", "mime_type", "file_name", "file_path"]);

/**
 * Adds a field from a file's content. It stays below our own keys: a name that is taken
 * becomes `original_<name>`, so that neither value is lost.
 */
export function addField(metadata: Metadata, name: string, value: JsonValue): void {
  let key = cleanText(name);
  while (SOURCE_KEYS.has(key) || Object.hasOwn(metadata, key)) key = `original_${key}`;
  setField(metadata, key, value);
}

export function setField(metadata: Metadata, key: string, value: JsonValue): void {
  // Plain assignment to __proto__ would change the prototype.
  if (key !== "__proto__") metadata[key] = value;
  else Object.defineProperty(metadata, key, { value, enumerable: true, writable: true, configurable: true });
}

/** Adds nested data as flat fields with dotted names. A list of plain values stays a list. */
export function addFields(metadata: Metadata, data: object, prefix = ""): void {
  for (const [name, value] of Object.entries(data)) {
    if (Array.isArray(value) && !value.some(isNested)) addField(metadata, prefix + name, value.map(toScalar));
    else if (isNested(value)) addFields(metadata, value, `${prefix}${name}.`);
    else addField(metadata, prefix + name, toScalar(value));
  }
}

const isNested = (value: unknown): value is object => Array.isArray(value) || isRecord(value);

function toScalar(value: unknown): JsonValue {
  if (value === null || typeof value === "boolean" || Number.isFinite(value)) return value as JsonValue;
  if (typeof value === "bigint" && Number.isSafeInteger(Number(value))) return Number(value);
  return cleanText(String(value));
}
