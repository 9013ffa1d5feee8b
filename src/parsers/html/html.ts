import type { Blob } from "../../blob/blob.js";
import { type Context, warning } from "../../core/context.js";
import { messageOf } from "../../core/errors.js";
import { invalidOption } from "../../core/options.js";
import { pictureOfDataUri } from "../../kit/pictures/data-uri.js";
import type { Reading } from "../../model/document.js";
import { showsText } from "../../model/flatten.js";
import type { OptionsOf } from "../format.js";
import { decodePage } from "./decode.js";
import { type ChildNode, Element, findOutermost, isElement, Text } from "./elements.js";
import type { HTML } from "./options.js";
import { WebPage } from "./page.js";

// For the formats that hold pages, such as mail and books.
export { Element, findOutermost, isElement, Text, WebPage };

export async function* parseHtml(
  blob: Blob,
  context: Context,
  options: OptionsOf<typeof HTML>,
): AsyncGenerator<Reading> {
  yield* readHtml(await decodePage(blob, context), blob, context, options);
}

/** Bytes must be valid UTF-8. */
export async function* readHtml(
  html: string | Buffer,
  { source, mimeType }: Blob,
  context: Context,
  options: OptionsOf<typeof HTML>,
): AsyncGenerator<Reading> {
  const { selector, mainContent, baseUrl } = options.html ?? {};
  const isBlank = !html.includes("<") && html.toString().trim() === "";
  if (isBlank) return;
  const page = new WebPage(html, {
    source,
    limits: context.limits,
    xhtml: mimeType?.endsWith("xml") || html.lastIndexOf("<?xml", 0) === 0,
    hasScripts: true,
    pictureAt: context.images ? pictureOfDataUri : undefined,
    // These two hold on to the elements that they have judged.
    foldsRows: !selector && !mainContent,
    url: baseUrl ?? (/^https?:\/\//i.test(source) ? source : undefined),
  });
  const roots = selector ? await select(page, selector) : [page.html];
  const blocks = page.blocks(roots, mainContent ? await furnitureOf(page, selector ? roots : undefined) : undefined);
  if (!showsText(blocks)) {
    const [code, detail] = selector
      ? ["NO_MATCH", `no text matches the selector ${JSON.stringify(selector)}.`]
      : ["NO_TEXT", "the page shows no text. If scripts or frames fill it, save it from a browser once it is shown."];
    context.warn(warning(code, source, detail));
    return;
  }
  yield { blocks, metadata: page.metadata };
}

/** Of the whole page, or else within the elements that a selector chose. */
async function furnitureOf({ html, isHidden, title }: WebPage, chosen: Element[] | undefined): Promise<Set<ChildNode>> {
  const { findFurniture, findFurnitureWithin } = await import("./main-content/main-content.js");
  return new Set(
    chosen?.flatMap((root) => findFurnitureWithin(root, isHidden)) ?? findFurniture(html, isHidden, title),
  );
}

async function select({ html, isHidden }: WebPage, selector: string): Promise<Element[]> {
  const { compile } = await import("css-select");
  let matches: (element: Element) => boolean;
  try {
    matches = compile<Element, Element>(selector);
  } catch (error) {
    throw invalidOption(`Option "html.selector" is not a CSS selector: ${messageOf(error)}`);
  }
  if (matches(html)) return [html];
  return findOutermost(html, (element) => isHidden(element) || matches(element)).filter((found) => !isHidden(found));
}
