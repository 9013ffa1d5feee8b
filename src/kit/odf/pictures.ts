import { posix } from "node:path";
import type { ImageInit } from "../../model/blocks.js";
import { imageOf } from "../../model/pictures.js";
import { pictureIn } from "../drawing/pictures.js";
import type { Package } from "../office/package.js";
import { pictureOfBase64 } from "../pictures/data-uri.js";
import { child, children, textOf, type XmlElement } from "../xml/tree.js";

/** Beside one of these, a picture only stands in for what is read as text. */
const READ_AS_TEXT = new Set(["draw:object", "table:table"]);
/** A frame may hold one picture in several forms. These are the ones that a browser does not show. */
const NOT_FOR_BROWSERS = /\.(?:svm|[ew]mf|pdf|eps|tiff?)$/i;
/** A file outside the package, which is never fetched. */
const LINKED = /^(?:[a-z][\w+.-]*:|\/|\.\.\/)/i;

export function imageOfFrame(frame: XmlElement, file: Package, alt: string): ImageInit | undefined {
  const isDecorative = frame.attributes["loext:decorative"] === "true";
  if (isDecorative || children(frame).some(({ name }) => READ_AS_TEXT.has(name))) return undefined;
  const forms = children(frame, "draw:image");
  const form = forms.find(({ attributes }) => !NOT_FOR_BROWSERS.test(attributes["xlink:href"] ?? "")) ?? forms[0];
  const data = child(form, "office:binary-data");
  if (data) return imageOf(pictureOfBase64(textOf(data)), alt);
  const href = form?.attributes["xlink:href"];
  return href && !LINKED.test(href) ? imageOf(pictureIn(file, posix.normalize(href)), alt) : undefined;
}
