import type { Package } from "../../kit/office/package.js";
import { Relationships } from "../../kit/office/relationships.js";
import { boxOf, type ShapeBox } from "../../kit/office/slides.js";
import { child, descendants, integer, type XmlElement } from "../../kit/xml/tree.js";

/** What a placeholder takes from the layout and the master when it does not say itself. */
interface Inherited {
  box: ShapeBox | undefined;
  listStyles: (XmlElement | undefined)[];
}

export type SlideLayout = (placeholder: XmlElement) => Inherited;

interface Template {
  placeholders: { type: string; index: string | undefined; shape: XmlElement }[];
  bodyStyle: XmlElement | undefined;
  master: string | undefined;
}

/** Placeholders that the master has one of. Any other takes after its body. */
const OWN_TYPES = new Set(["title", "dt", "ftr", "sldNum", "hdr", "sldImg"]);
const NO_TEMPLATE: Template = { placeholders: [], bodyStyle: undefined, master: undefined };

/** A shape's first child holds its name, description and role, under a name that differs with the kind of shape. */
export const identityOf = (shape: XmlElement): XmlElement | undefined =>
  shape.children.find((node) => typeof node !== "string");
export const placeholderOf = (shape: XmlElement): XmlElement | undefined => child(identityOf(shape), "p:nvPr", "p:ph");

export function typeOf({ attributes: { type = "body" } }: XmlElement): string {
  return type === "ctrTitle" ? "title" : type;
}

export function positionOf(shape: XmlElement | undefined): ShapeBox | undefined {
  const frame = child(shape, "p:spPr", "a:xfrm") ?? child(shape, "p:grpSpPr", "a:xfrm") ?? child(shape, "p:xfrm");
  const offset = child(frame, "a:off");
  const extent = child(frame, "a:ext");
  return boxOf(integer(offset, "x"), integer(offset, "y"), integer(extent, "cx"), integer(extent, "cy"));
}

/** A title is first and has no bullets, whatever the layout says. */
export function needsLayout(tree: XmlElement | undefined, skipped: ReadonlySet<string>): boolean {
  return descendants(tree, "p:ph")
    .map(typeOf)
    .some((type) => type !== "title" && !skipped.has(type));
}

/** The deck's layouts and masters, each read once. */
export class Layouts {
  readonly #templates = new Map<string, Template>();

  constructor(private readonly file: Package) {}

  async get(path: string | undefined): Promise<SlideLayout> {
    const layout = await this.#template(path);
    const master = await this.#template(layout.master);
    return (placeholder) => {
      const type = typeOf(placeholder);
      const { idx } = placeholder.attributes;
      const near =
        layout.placeholders.find(({ index }) => idx !== undefined && index === idx) ??
        layout.placeholders.find((one) => one.type === type);
      const far = master.placeholders.find((one) => one.type === (OWN_TYPES.has(type) ? type : "body"));
      const listStyles = [near, far].map((one) => child(one?.shape, "p:txBody", "a:lstStyle"));
      if (!OWN_TYPES.has(type) && type !== "subTitle") listStyles.push(master.bodyStyle);
      return { box: positionOf(near?.shape) ?? positionOf(far?.shape), listStyles };
    };
  }

  async #template(path: string | undefined): Promise<Template> {
    const { file } = this;
    if (!file.has(path)) return NO_TEMPLATE;
    const template =
      this.#templates.get(path) ??
      (await file.optional("a slide's layout", () => readTemplate(file, path))) ??
      NO_TEMPLATE;
    this.#templates.set(path, template);
    return template;
  }
}

async function readTemplate(file: Package, path: string): Promise<Template> {
  const root = await file.tree(path);
  const placeholders: Template["placeholders"] = [];
  for (const shape of descendants(child(root, "p:cSld"), "p:sp")) {
    const placeholder = placeholderOf(shape);
    if (placeholder) placeholders.push({ type: typeOf(placeholder), index: placeholder.attributes.idx, shape });
  }
  const master = root.name === "p:sldLayout" ? (await Relationships.of(file, path)).parts("slideMaster")[0] : undefined;
  return { placeholders, bodyStyle: child(root, "p:txStyles", "p:bodyStyle"), master };
}
