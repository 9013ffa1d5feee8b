import type { ImageInit, Picture } from "../../model/blocks.js";
import { imageOf } from "../../model/pictures.js";
import type { Element } from "./elements.js";

/** The picture at an address, if the file itself holds it. */
export type PictureAt = (address: string) => Picture | undefined;

/** In pixels. A thinner picture is a rule or a spacer, and a smaller one a bullet or an icon. */
const MIN_THICKNESS = 4;
const MAX_ICON = 20;
/** Beside one of these, `src` only holds the place until a script loads the picture. */
const LOADED_LATER = /^data-(?:lazy|original|src)/;

export function altOf(element: Element): string {
  const alt = element.attribute("alt") ?? "";
  return alt.startsWith("data:") ? "" : alt;
}

/** For an `img`, or the `image` of an SVG, as the cover of a book often is. */
export function imageOfElement(element: Element, pictureAt: PictureAt): ImageInit | undefined {
  const { attribs } = element;
  const sides = [attribs.width, attribs.height].map((side) => Number(/^[\d.]+(?=(?:px)?$)/.exec(side ?? "")?.[0]));
  const isOrnament =
    attribs.role === "presentation" ||
    sides.some((side) => side < MIN_THICKNESS) ||
    sides.every((side) => side <= MAX_ICON) ||
    Object.keys(attribs).some((name) => LOADED_LATER.test(name));
  const picture = isOrnament ? undefined : pictureAt(attribs.src ?? attribs["xlink:href"] ?? attribs.href ?? "");
  return picture && imageOf(picture, altOf(element));
}
