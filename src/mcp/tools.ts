import { invalidOption } from "../core/options.js";
import { printableName } from "../core/text.js";
import type { AllowedFiles } from "./allowed-files.js";
import { endOfPart } from "./paging.js";

const FILES_PER_ANSWER = 200;
/** A folder of bad files must not fill an agent's context with their warnings. */
const MAX_NOTES = 20;

export interface ToolInput {
  source?: string;
  pages?: string | number;
  offset?: number;
}

interface McpTool {
  title: string;
  description: string;
  /** The JSON Schema of each argument. */
  properties: Record<string, { type: string | string[]; description: string; minimum?: number }>;
  required: string[];
  /** Resolves to the texts of the answer. */
  run(allowed: AllowedFiles, input: ToolInput, signal: AbortSignal): Promise<string[]>;
}

const OFFSET = { type: "integer", minimum: 0, description: "Where to go on, as the last answer said. Default: 0." };

export const TOOLS: Record<string, McpTool> = {
  list_files: {
    title: "List files",
    description: "Lists the files in a folder and its subfolders, or those that match a glob, with their sizes.",
    properties: {
      source: {
        type: "string",
        description: "A folder, a glob such as **/*.pdf, or a bucket's URI. Default: all roots.",
      },
      offset: OFFSET,
    },
    required: [],
    async run(allowed, { source, offset = 0 }, signal) {
      const { files, hasMore, notes } = await allowed.list(source, offset, FILES_PER_ANSWER, signal);
      const lines = files.map(
        ({ source, size }) => printableName(source) + (size === undefined ? "" : `\t${size} bytes`),
      );
      const next = hasMore
        ? [goOn("There are more files.", "list_files", { source, offset: offset + files.length })]
        : [];
      return [lines.join("\n") || "No files were found.", ...warningsIn(notes), ...next];
    },
  },

  read_document: {
    title: "Read a document",
    description:
      "Reads one file as Markdown: PDF, Word, Excel, PowerPoint, CSV, HTML, mail, an archive, code or text. " +
      "A long file comes in parts, and each answer ends by saying how to get the next.",
    properties: {
      source: { type: "string", description: "The file's path or URI, as list_files gives it." },
      pages: {
        type: ["string", "integer"],
        description: 'Pages of a PDF or slides, from 1, as "1-3,7". Default: all.',
      },
      offset: OFFSET,
    },
    required: ["source"],
    async run(allowed, { source = "", pages, offset = 0 }, signal) {
      const { text, notes } = await allowed.read(source, pages === undefined ? undefined : String(pages), signal);
      if (offset > 0 && offset >= text.length) {
        throw invalidOption(`"offset" is past the end: the text has ${text.length} characters.`);
      }
      const end = endOfPart(text, offset);
      const progress = `This is characters ${offset} to ${end} of ${text.length}.`;
      const next = end < text.length ? [goOn(progress, "read_document", { source, pages, offset: end })] : [];
      return [text.slice(offset, end) || "No text was found.", ...(offset === 0 ? warningsIn(notes) : []), ...next];
    },
  },
};

const goOn = (progress: string, tool: string, input: ToolInput): string =>
  `${progress} To go on, call ${tool} with ${JSON.stringify(input)}.`;

function warningsIn(notes: string[]): string[] {
  const more = notes.length > MAX_NOTES ? [`and ${notes.length - MAX_NOTES} more`] : [];
  return notes.length === 0 ? [] : [["Warnings:", ...notes.slice(0, MAX_NOTES), ...more].join("\n")];
}
