import { unescape as percentDecode } from "node:querystring";
import type { Attachment } from "postal-mime";
import { pictureOfDataUri } from "../../kit/pictures/data-uri.js";
import type { ImageInit, Picture } from "../../model/blocks.js";
import { imageOf } from "../../model/pictures.js";

export const isPicture = ({ mimeType }: Attachment): boolean => mimeType.startsWith("image/");

const contentIdOf = ({ contentId }: Attachment): string | undefined => contentId?.replace(/^<|>$/g, "");

const pictureOf = ({ content }: Attachment): Picture => ({
  read: async () => (typeof content === "string" ? Buffer.from(content) : new Uint8Array(content)),
});

/** A picture that a message's HTML shows. */
export function pictureInMessage(address: string, attachments: readonly Attachment[]): Picture | undefined {
  if (!/^cid:/i.test(address)) return pictureOfDataUri(address);
  const id = percentDecode(address.slice("cid:".length));
  const part = attachments.find((attachment) => contentIdOf(attachment) === id);
  return part && pictureOf(part);
}

/** The pictures that come with a message and have no place in its HTML. */
export function attachedImages(attachments: readonly Attachment[], html = ""): ImageInit[] {
  const shown = new Set([...html.matchAll(/cid:([^\s"'>)]+)/gi)].map((match) => percentDecode(match[1] as string)));
  return attachments
    .filter((part) => isPicture(part) && !shown.has(contentIdOf(part) ?? ""))
    .map((part) => imageOf(pictureOf(part)));
}
