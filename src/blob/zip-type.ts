import type { Context } from "../core/context.js";
import { DocsluiceError } from "../core/errors.js";
import type { Blob } from "./blob.js";
import { withRandomAccess, ZipArchive } from "./zip.js";

const ZIP = "application/zip";
const OFFICE = "application/vnd.openxmlformats-officedocument";
const OFFICE_KINDS = [
  {
    mainPart: /^word\/document\d*\.xml$/i,
    type: `${OFFICE}.wordprocessingml.document`,
    family: /wordprocessingml|ms-word/,
  },
  { mainPart: /^xl\/workbook\.bin$/i, type: "application/vnd.ms-excel.sheet.binary.macroenabled.12", family: /binary/ },
  {
    mainPart: /^xl\/workbook\.xml$/i,
    type: `${OFFICE}.spreadsheetml.sheet`,
    family: /spreadsheetml|ms-excel\.(?!sheet\.binary)/,
  },
  {
    mainPart: /^ppt\/presentation\.xml$/i,
    type: `${OFFICE}.presentationml.presentation`,
    family: /presentationml|ms-powerpoint\./,
  },
];
/** A `mimetype` member that is longer names no type. */
const MAX_TYPE_BYTES = 200;
const LEGACY_OFFICE = /^application\/(?:msword|vnd\.ms-(?:excel|powerpoint|outlook))$/;
const FAULTS_OF_THE_FILE = new Set(["MALFORMED", "ENCRYPTED", "UNSUPPORTED_TYPE"]);

/** Tells Office, OpenDocument and EPUB files from plain archives by the directory, which the first bytes cannot. */
export async function identifyZip(blob: Blob, context: Context): Promise<Blob> {
  const readable = await withRandomAccess(blob, context);
  const claimed = blob.mimeType;
  try {
    const archive = await ZipArchive.open(readable, context);
    return archive.typed(await typeOfArchive(archive, claimed));
  } catch (error) {
    if (!(error instanceof DocsluiceError) || !FAULTS_OF_THE_FILE.has(error.code)) throw error;
    // The parser of what it claims to be will say what is wrong with it.
    return readable.with({
      mimeType: claimed?.startsWith("application/") && !LEGACY_OFFICE.test(claimed) ? claimed : ZIP,
    });
  }
}

async function typeOfArchive(archive: ZipArchive, claimed: string | undefined): Promise<string> {
  const marker = archive.find("mimetype");
  if (marker && marker.size <= MAX_TYPE_BYTES) {
    const type = (await archive.read(marker)).toString("latin1").trim();
    if (/^application\/[\w.+-]+$/.test(type)) return type;
  }
  const kind = OFFICE_KINDS.find(({ mainPart }) => archive.entries.some((entry) => mainPart.test(entry.name)));
  if (kind) return claimed && kind.family.test(claimed) ? claimed : kind.type;
  if (claimed && LEGACY_OFFICE.test(claimed)) return ZIP;
  // A .jar or an .apk is more than a plain archive; a .txt or a .pdf that is one is misnamed.
  return claimed && /^application\/(?:vnd\.|epub|java-archive)/.test(claimed) ? claimed : ZIP;
}
