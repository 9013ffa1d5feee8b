import { createHash } from "node:crypto";

const hashOf = (code: string): string => `'sha256-${createHash("sha256").update(code).digest("base64")}'`;

/** A content security policy under which a page runs its own script and style, and loads nothing. */
export const pagePolicy = (script: string, style: string): string =>
  `default-src 'none'; script-src ${hashOf(script)}; style-src ${hashOf(style)}`;

/** JSON that cannot end the element that it stands in. */
export const scriptData = (data: unknown): string => JSON.stringify(data).replaceAll("<", "\\u003c");
