import { posix } from "node:path";
import type { Blob } from "../../blob/blob.js";
import { DocsluiceError, detailOf } from "../../core/errors.js";
import { isCompoundFile, openCompoundFile, type Storage } from "../../kit/compound/compound-file.js";
import { explainOverrun } from "../../kit/compound/damage.js";
import { fileInObject } from "../../kit/compound/ole-object.js";
import { saveStorage } from "../../kit/compound/save-storage.js";
import type { OfficeFile } from "../../kit/office/file.js";
import type { Package } from "../../kit/office/package.js";
import { Relationships } from "../../kit/office/relationships.js";
import type { Document } from "../../model/document.js";
import type { ParseContext } from "../format.js";
import { type Member, Members } from "./members.js";

const EMBEDDED_PART = /(?:^|\/)embeddings\/[^/]+$/i;
const CHART_RELATIONSHIPS = /^(.*\/charts\/)_rels\/([^/]+)\.rels$/i;
const FAULTS_OF_THE_PART = new Set(["MALFORMED", "ENCRYPTED", "UNSUPPORTED_TYPE", "LIMIT_EXCEEDED"]);
/** The streams by which an object is a whole document of an old format, and its extension. */
const OLD_DOCUMENTS = [
  ["WordDocument", "doc"],
  ["Workbook", "xls"],
  ["Book", "xls"],
  ["PowerPoint Document", "ppt"],
] as const;

/** An object of another program in an old Office file. */
export interface OleObject {
  name: string;
  open(): Storage | undefined;
}

/** The documents of the files that are embedded in a Word, PowerPoint or Excel file. Any fault of theirs is a warning. */
export async function* embeddedDocuments(blob: Blob, file: Package, context: ParseContext): AsyncGenerator<Document> {
  const paths = file.archive.entries.map(({ name }) => name).filter((name) => EMBEDDED_PART.test(name));
  if (paths.length === 0) return;
  const members = new Members(blob, context);
  const ofCharts = await chartData(file);
  for (const path of paths.sort(new Intl.Collator("en", { numeric: true }).compare)) {
    if (ofCharts.has(path.toLowerCase())) continue;
    yield* parseEmbedded(path, members, file, async () => {
      file.checkSize(path, "maxBlobBytes");
      const bytes = await file.archive.read(file.entry(path));
      // Under any other name, a compound file is a document as it was saved.
      if (!isCompoundFile(bytes) || !/\.bin$/i.test(path)) return { name: path, content: bytes };
      return memberOfObject(path, openCompoundFile(bytes, file.source), () => bytes);
    });
  }
}

/** The same for the old formats. */
export async function* embeddedObjects(
  blob: Blob,
  objects: OleObject[],
  file: OfficeFile,
  context: ParseContext,
): AsyncGenerator<Document> {
  const members = new Members(blob, context);
  for (const { name, open } of objects) {
    yield* parseEmbedded(name, members, file, async () => {
      const object = open();
      return object && memberOfObject(`${name}.bin`, object, () => saveStorage(object, file.source));
    });
  }
}

async function* parseEmbedded(
  path: string,
  members: Members,
  file: OfficeFile,
  find: () => Promise<Member | undefined>,
): AsyncGenerator<Document> {
  try {
    const member = await find();
    if (member) yield* members.parse({ ...member, attached: true });
    else
      file.warn(
        "UNSUPPORTED_TYPE",
        `skipped: ${path} is an object that only its own program reads, such as a drawing.`,
      );
  } catch (thrown) {
    file.context.signal?.throwIfAborted();
    const error = explainOverrun(thrown, file.source);
    if (!(error instanceof DocsluiceError) || !FAULTS_OF_THE_PART.has(error.code)) throw error;
    file.warn(error.code, `the embedded file ${path} could not be read: ${detailOf(error)}`);
  }
}

/** The workbooks behind charts, whose figures are already in the text. */
async function chartData(file: Package): Promise<Set<string>> {
  const paths = new Set<string>();
  for (const { name } of file.archive.entries) {
    const [, folder, chart] = CHART_RELATIONSHIPS.exec(name) ?? [];
    const links = chart ? await file.optional("a chart", () => Relationships.of(file, folder + chart)) : undefined;
    for (const { target } of links?.all ?? []) paths.add(target.toLowerCase());
  }
  return paths;
}

/** `path` ends in `.bin`, and `whole` gives the object as a file. */
function memberOfObject(path: string, object: Storage, whole: () => Buffer): Member | undefined {
  const extension = OLD_DOCUMENTS.find(([stream]) => object.has(stream))?.[1];
  if (extension) return { name: path.replace(/bin$/i, extension), content: whole() };
  const inner = fileInObject(object);
  return inner && { name: inner.name ? posix.join(posix.dirname(path), inner.name) : path, content: inner.bytes };
}
