import type { Blob } from "../../blob/blob.js";
import type { BudgetedContext } from "../../blob/budget.js";
import { Package } from "../office/package.js";
import { encrypted } from "../office/refusals.js";
import { child, children, type XmlElement } from "../xml/tree.js";
import { OdfStyles } from "./styles.js";

export const CONTENT = "content.xml";
const MANIFEST = "META-INF/manifest.xml";
const STYLES = "styles.xml";

export interface OpenDocument {
  file: Package;
  styles: OdfStyles;
  /** The pages' templates, which hold the headers and footers. */
  masterPages: XmlElement[];
}

export async function openOdf(blob: Blob, context: BudgetedContext): Promise<OpenDocument> {
  const file = await Package.open(blob, context);
  // The archive itself is not encrypted: only the manifest says that its members are.
  if (file.has(MANIFEST) && /<[\w:]*encryption-data\b/.test(await file.text(MANIFEST))) throw encrypted(file.source);
  const styles = new OdfStyles();
  const root = file.has(STYLES) ? await file.optional("its styles", () => file.tree(STYLES)) : undefined;
  styles.add(child(root, "office:styles"));
  styles.add(child(root, "office:automatic-styles"));
  return { file, styles, masterPages: children(child(root, "office:master-styles")) };
}

/** The elements that `isWanted` picks from the body, which must be of this kind. The styles are taken on the way. */
export async function* bodyElements(
  { file, styles }: OpenDocument,
  kind: "text" | "spreadsheet" | "presentation",
  isWanted: (name: string) => boolean,
  isMarked?: (name: string) => boolean,
): AsyncGenerator<XmlElement[]> {
  let isOfKind = false;
  const picks = (name: string): boolean => name === "office:automatic-styles" || (isOfKind && isWanted(name));
  const mark = (name: string): boolean => {
    isOfKind ||= name === `office:${kind}`;
    return isMarked?.(name) ?? false;
  };
  for await (const batch of file.elements(CONTENT, picks, mark)) {
    if (batch[0]?.name === "office:automatic-styles") styles.add(batch.shift());
    yield batch;
  }
  if (!isOfKind) throw file.malformed(`is no OpenDocument ${kind}. If it is of another type, set fileType.`);
}
