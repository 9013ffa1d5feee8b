import type { Document } from "../model/document.js";

/** What an index must do. */
export type Change = { type: "upsert"; documents: Document[] } | { type: "delete"; ids: string[] };
