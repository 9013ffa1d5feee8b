import type { ImageInit, Picture } from "../../model/blocks.js";
import { imageOf } from "../../model/pictures.js";
import type { Package } from "../office/package.js";
import { alternative, type Relationships } from "../office/relationships.js";
import { child, children, integer, type XmlElement } from "../xml/tree.js";
import { describe, descriptionOf, isTrue } from "./text.js";

/** Four points, in Office's units. A thinner picture is a rule or a spacer. */
const MIN_EXTENT = 4 * 12_700;
/** Text is read on its own, and a picture in its style is a bullet. */
const TEXT = new Set(["w:txbxContent", "a:txBody", "p:txBody", "a:tbl"]);
const GROUPS = new Set(["wpg:wgp", "wpc:wpc", "v:group"]);

export const pictureIn = (file: Package, path: string): Picture => ({
  read() {
    file.checkSize(path, "maxBlobBytes");
    return file.archive.read(file.entry(path));
  },
});

/** The pictures of one drawing or shape. One that is only linked is never fetched, and one of `logos` is passed over. */
export function imagesOfDrawing(
  drawing: XmlElement,
  file: Package,
  relationships: Relationships,
  logos?: ReadonlySet<string>,
): ImageInit[] {
  const visit = (element: XmlElement | undefined, outerAlt: string): ImageInit[] => {
    if (!element || TEXT.has(element.name)) return [];
    const { name, attributes } = element;
    if (name === "mc:AlternateContent") return visit(alternative(element), outerAlt);
    const id = name === "v:imagedata" ? attributes["r:id"] : /blip$/i.test(name) ? attributes["r:embed"] : undefined;
    const part = relationships.get(id);
    if (part) return part.external || logos?.has(part.target) ? [] : [imageOf(pictureIn(file, part.target), outerAlt)];
    const properties = propertiesOf(element);
    if (isOrnament(element, properties)) return [];
    const alt = GROUPS.has(name) ? "" : outerAlt || descriptionOf(properties) || describe(attributes.alt ?? "");
    return children(element).flatMap((inner) => visit(inner, alt));
  };
  return visit(drawing, "");
}

function propertiesOf(element: XmlElement): XmlElement | undefined {
  const [first] = children(element);
  const candidates = [...children(element), ...(first && /:nv\w+Pr$/.test(first.name) ? children(first) : [])];
  return candidates.find(({ name }) => name === "wp:docPr" || name.endsWith(":cNvPr"));
}

function isOrnament(element: XmlElement, properties: XmlElement | undefined): boolean {
  const extent = child(element, "wp:extent") ?? child(element, "p:spPr", "a:xfrm", "a:ext");
  const isThin = extent && ["cx", "cy"].some((side) => (integer(extent, side) || Infinity) < MIN_EXTENT);
  const marks = children(child(properties, "a:extLst")).flatMap((extension) => children(extension));
  return (
    isThin ||
    element.attributes["o:hr"] === "t" ||
    children(element).some(({ attributes }) => attributes.DrawAspect === "Icon") ||
    marks.some(({ name, attributes }) => name.endsWith("decorative") && isTrue(attributes.val))
  );
}
