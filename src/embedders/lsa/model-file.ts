import { createHash } from "node:crypto";
import { DocsluiceError } from "../../core/errors.js";
import { isRecord } from "../../core/options.js";
import type { LsaModel } from "./fit.js";

// The format is described in docs/embedding-and-clustering.md. Every version must open in every later release.
const FORMAT = "docsluice-lsa";
const VERSION = 1;
const START = `{"format":"${FORMAT}"`;

/** A line of JSON, then the weights as little-endian 32-bit floats. */
export function encodeModel(model: LsaModel): { parts: Uint8Array[]; sha256: string } {
  const { dimensions, terms, weights } = model;
  const body = new DataView(new ArrayBuffer(4 * weights.length));
  for (let at = 0; at < weights.length; at++) body.setFloat32(4 * at, weights[at] as number, true);
  const bytes = new Uint8Array(body.buffer);
  const sha256 = checksum(terms, bytes);
  const header = JSON.stringify({ format: FORMAT, version: VERSION, dimensions, sha256, terms });
  return { parts: [Buffer.from(`${header}\n`), bytes], sha256 };
}

export function decodeModel(file: Buffer, source: string): LsaModel {
  if (file.toString("latin1", 0, START.length) !== START) {
    throw new DocsluiceError("MALFORMED", "is not an LSA model. Give a file that LsaEmbedder's save wrote.", {
      source,
    });
  }
  const headerEnd = file.indexOf("\n");
  const { version, dimensions, sha256, terms } = parseHeader(file.toString("utf8", 0, Math.max(0, headerEnd)));
  if (typeof version === "number" && version > VERSION) {
    const detail = `is an LSA model of format version ${version}, and this release reads up to ${VERSION}. Upgrade docsluice.`;
    throw new DocsluiceError("UNSUPPORTED_TYPE", detail, { source });
  }
  const body = file.subarray(headerEnd + 1);
  const isWhole =
    version === VERSION &&
    typeof dimensions === "number" &&
    Array.isArray(terms) &&
    body.length === 4 * dimensions * terms.length &&
    sha256 === checksum(terms, body);
  if (!isWhole) {
    throw new DocsluiceError("MALFORMED", "the LSA model is cut short or damaged. Copy or fit it again.", { source });
  }
  return { dimensions, terms, weights: new Float32Array(body.length / 4).map((_, at) => body.readFloatLE(4 * at)) };
}

function parseHeader(text: string): Record<string, unknown> {
  try {
    const header: unknown = JSON.parse(text);
    return isRecord(header) ? header : {};
  } catch {
    return {};
  }
}

function checksum(terms: string[], weights: Uint8Array): string {
  return createHash("sha256").update(terms.join("\n")).update(weights).digest("hex");
}
