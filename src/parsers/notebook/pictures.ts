import { unescape as percentDecode } from "node:querystring";
import { pictureOfBase64, pictureOfDataUri } from "../../kit/pictures/data-uri.js";
import type { ImageInit, Picture } from "../../model/blocks.js";
import { imageOf, labelOf } from "../../model/pictures.js";
import { fieldsOf, type JsonObject, storedText } from "./fields.js";

/** The short names are those of version 3. */
const BASE64_FORMS = ["image/png", "image/jpeg", "image/gif", "image/webp", "png", "jpeg"];
const SHOWN_PICTURE = /!\[([^[\]\n]*)\]\(((?:attachment|data):[^()"]*)(?:"[^"\n]*")?\)|<img\s[^<>]*>/gi;
const FENCE = /^ {0,3}(?:```|~~~)/;

/** The picture among the forms of an output or an attachment. */
export function pictureOfBundle(bundle: JsonObject): Picture | undefined {
  const form = BASE64_FORMS.find((name) => storedText(bundle[name]) !== "");
  if (form) return pictureOfBase64(storedText(bundle[form]));
  const svg = storedText(bundle["image/svg+xml"] ?? bundle.svg);
  if (svg === "") return undefined;
  return svg.includes("<") ? { read: async () => Buffer.from(svg) } : pictureOfBase64(svg);
}

/** A Markdown cell cut at its pictures. One within a line is named there, and follows the lines that go with it. */
export function splitAtPictures(markdown: string, attachments: JsonObject): (string | ImageInit)[] {
  const parts: (string | ImageInit)[] = [];
  const waiting: ImageInit[] = [];
  let text = "";
  let isCode = false;
  for (const line of [...markdown.split("\n"), ""]) {
    if (FENCE.test(line)) isCode = !isCode;
    const name = (whole: string, alt?: string, address?: string): string => {
      const attribute = (key: string): string => new RegExp(`\\s${key}=(["'])(.*?)\\1`, "i").exec(whole)?.[2] ?? "";
      const picture = pictureAt(address?.trim() ?? attribute("src"), attachments);
      if (!picture) return whole;
      const image = imageOf(picture, alt ?? attribute("alt"));
      waiting.push(image);
      return whole === line.trim() ? "" : `[${labelOf(image)}]`;
    };
    const rest = isCode ? line : line.replace(SHOWN_PICTURE, name);
    text += `${rest}\n`;
    if (isCode || waiting.length === 0 || /\S/.test(rest)) continue;
    parts.push(text, ...waiting.splice(0));
    text = "";
  }
  return [...parts, text, ...waiting];
}

function pictureAt(address: string, attachments: JsonObject): Picture | undefined {
  const name = /^attachment:(.*)/.exec(address)?.[1];
  if (name === undefined) return pictureOfDataUri(address);
  return pictureOfBundle(fieldsOf(attachments[name] ?? attachments[percentDecode(name)]));
}
