import { unescape as percentDecode } from "node:querystring";
import type { Picture } from "../../model/blocks.js";

const IMAGE_DATA = /^\s*data:image\/[^,]{0,200},/i;

export const pictureOfBase64 = (text: string): Picture => ({ read: async () => Buffer.from(text, "base64") });

/** Nothing is returned for any other address, since nothing remote is ever fetched. */
export function pictureOfDataUri(uri: string): Picture | undefined {
  const head = IMAGE_DATA.exec(uri)?.[0];
  if (!head) return undefined;
  const encoding = /;\s*base64\s*,$/i.test(head) ? "base64" : "utf8";
  return { read: async () => Buffer.from(percentDecode(uri.slice(head.length)), encoding) };
}
