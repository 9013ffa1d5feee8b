import type { Blob } from "../../blob/blob.js";
import { asBuffer } from "../../blob/bytes.js";
import { plural } from "../../core/text.js";
import { OfficeFile } from "../../kit/office/file.js";
import { Notes } from "../../kit/office/notes.js";
import { blocksOfParts, wordReadings } from "../../kit/word/document.js";
import type { Reading } from "../../model/document.js";
import type { ParseContext, ReaderOutput } from "../format.js";
import { parseLegacy } from "../legacy-office/legacy-office.js";
import { RtfDefinitions } from "./definitions.js";
import { PLAIN } from "./formatting.js";
import { RtfScanner } from "./scanner.js";
import { type RtfDocument, RtfStory } from "./story.js";

// For the body of an Outlook message.
export { unwrapRtf } from "./encapsulated.js";

/** How far from each end the outer braces are looked for, since a byte-order mark or blanks may lie beyond them. */
const EDGE_BYTES = 64;

export async function* parseRtf(blob: Blob, context: ParseContext): AsyncGenerator<ReaderOutput> {
  const bytes = asBuffer(await blob.bytes(context));
  const start = bytes.subarray(0, EDGE_BYTES).indexOf("{\\rt");
  if (start === -1) return yield* parseLegacy(blob.withData(bytes), context);
  const file = new OfficeFile(blob.source, context);
  const { blocks, metadata, isCut } = readRtf(bytes.subarray(start), file);
  // Generators often leave a group open, and end the file as if they had closed it.
  const endsEarly = isCut && !/\}[\s\0]*$/.test(bytes.toString("latin1", Math.max(0, bytes.length - EDGE_BYTES)));
  if (blocks.length > 0 || !endsEarly) yield* wordReadings(file, blocks, metadata);
  const detail = "ends inside one of its groups. It may be cut short.";
  if (endsEarly) context.fail(file.malformed(detail));
  else if (isCut) file.warn("MALFORMED", detail);
}

export function readRtf(bytes: Buffer, file: OfficeFile): Reading & { isCut: boolean } {
  const scanner = new RtfScanner(bytes, file);
  const document: RtfDocument = {
    file,
    scanner,
    definitions: new RtfDefinitions(),
    header: [],
    footer: [],
    notes: new Notes(),
    objectCount: 0,
  };
  scanner.next();
  const body = new RtfStory(document).read({ ...PLAIN }, true);
  if (document.objectCount > 0) {
    const objects = plural(document.objectCount, "embedded object");
    file.warn(
      "UNSUPPORTED_TYPE",
      `skipped: ${objects}, such as a workbook. Save the file as .docx to load what it holds.`,
    );
  }
  return {
    blocks: blocksOfParts({ ...document, body }),
    metadata: document.definitions.metadata,
    isCut: scanner.isCut,
  };
}
