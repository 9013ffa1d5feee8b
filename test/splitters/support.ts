import { collect } from "../../src/core/iterables.js";
import type { Document, DocumentTransformer } from "../../src/model/document.js";

export type Chunk = Document & { metadata: any };

export function split(splitter: DocumentTransformer, pageContent: string, metadata = {}): Promise<Chunk[]> {
  return collect(splitter.transform([{ pageContent, metadata }]));
}

export async function texts(splitter: DocumentTransformer, text: string) {
  return (await split(splitter, text)).map((chunk) => chunk.pageContent);
}
