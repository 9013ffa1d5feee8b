import type { Blob } from "../../blob/blob.js";
import { asBuffer } from "../../blob/bytes.js";
import { extensionOf } from "../../blob/mime.js";
import type { Context } from "../../core/context.js";
import { DocsluiceError } from "../../core/errors.js";
import { openCompoundFile } from "../compound/compound-file.js";

const saveAs = (extension: string): string =>
  `Save it as .${extension}, or convert it with: soffice --headless --convert-to ${extension} FILE`;

const LEGACY_FORMATS = [
  { marker: /^WordDocument$/i, extension: /^do[ct]$/, what: "a Word 97-2003 file (.doc)", wayOut: saveAs("docx") },
  { marker: /^(?:Work)?book$/i, extension: /^xl[st]$/, what: "an Excel 97-2003 file (.xls)", wayOut: saveAs("xlsx") },
  {
    marker: /^PowerPoint Document$/i,
    extension: /^p(?:pt|ps|ot)$/,
    what: "a PowerPoint 97-2003 file (.ppt)",
    wayOut: saveAs("pptx"),
  },
  {
    marker: /^__(?:substg1\.0|properties_version)/i,
    extension: /^msg$/,
    what: "an Outlook message (.msg)",
    wayOut: "Save it as .eml, or convert it with: msgconvert FILE",
  },
];

export function encrypted(source: string): DocsluiceError {
  const detail = "is protected by a password. Open it with the password, and save a copy without one.";
  return new DocsluiceError("ENCRYPTED", detail, { source });
}

export function binaryWorkbook(source: string): DocsluiceError {
  return notRead(source, "an Excel binary workbook (.xlsb)", saveAs("xlsx"));
}

/** Why a compound file is not read. Both the old formats and the new ones under a password are such files. */
export async function refuseCompoundFile(blob: Blob, context: Context): Promise<DocsluiceError> {
  const { source } = blob;
  const { names } = openCompoundFile(asBuffer(await blob.bytes(context)), source);
  if (names.some((name) => /^Encrypt(?:edPackage|ionInfo)$/i.test(name))) return encrypted(source);
  const extension = extensionOf(blob.name) ?? "";
  const format =
    LEGACY_FORMATS.find(({ marker }) => names.some((name) => marker.test(name))) ??
    LEGACY_FORMATS.find((legacy) => legacy.extension.test(extension));
  if (format) return notRead(source, format.what, format.wayOut);
  if (names.length > 0) return notRead(source, "an OLE compound file", "Save it in a newer format.");
  const detail =
    "starts like an Office file that is old or protected by a password, but is damaged or cut short. Get a fresh copy.";
  return new DocsluiceError("MALFORMED", detail, { source });
}

/** While a file is open, Office keeps a small one beside it that only names the user. */
export function refuseLockFile({ name, source }: Blob): DocsluiceError | undefined {
  if (!name?.startsWith("~$")) return undefined;
  return new DocsluiceError("UNSUPPORTED_TYPE", "is Office's lock on an open file, and holds no document.", { source });
}

export function refuseByName(blob: Blob): DocsluiceError {
  const format = LEGACY_FORMATS.find((legacy) => legacy.extension.test(extensionOf(blob.name) ?? ""));
  const detail = `is named as ${format?.what ?? "an old Office file"}, which is not read, and does not start like one.`;
  const wayOut = format?.wayOut ?? "Save it in a newer format.";
  return new DocsluiceError("UNSUPPORTED_TYPE", `${detail} If it is of another type, set fileType. ${wayOut}`, {
    source: blob.source,
  });
}

function notRead(source: string, what: string, wayOut: string): DocsluiceError {
  return new DocsluiceError("UNSUPPORTED_TYPE", `is ${what}, which is not read. ${wayOut}`, { source });
}
