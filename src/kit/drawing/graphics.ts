import type { BlockInit } from "../../model/blocks.js";
import { hasText } from "../../model/inline.js";
import type { Package } from "../office/package.js";
import type { Relationships } from "../office/relationships.js";
import { child, children, integer, type XmlElement } from "../xml/tree.js";
import { chartCaption, readChart } from "./chart.js";
import { readInline } from "./text.js";

/** Each level indents all below it, so a long chain of points would make quadratic output. */
const MAX_OUTLINE_DEPTH = 16;

export const placesGraphic = ({ name }: XmlElement): boolean =>
  name === "c:chart" || name === "cx:chart" || name === "dgm:relIds";

/** The charts and SmartArt that a part refers to, which lie in parts of their own. */
export class GraphicParts {
  readonly #byId = new Map<string | undefined, BlockInit[]>();

  /** Without `chartData`, as in a workbook, whose cells hold it already, a chart gives only its caption. */
  static async of(file: Package, relationships: Relationships, { chartData = true } = {}): Promise<GraphicParts> {
    const graphics = new GraphicParts();
    for (const { id, kind, target, external } of relationships.all) {
      const isChart = kind === "chart" || kind === "chartEx";
      if (external || !(isChart || kind === "diagramData")) continue;
      const blocks = await file.optional(isChart ? "a chart" : "a SmartArt graphic", async () => {
        if (!isChart) return readSmartArt(await file.tree(target));
        return chartData ? readChart(file, target) : [chartCaption(await file.tree(target))];
      });
      graphics.#byId.set(id, blocks ?? []);
    }
    return graphics;
  }

  /** The blocks of the graphic that this element places, if it places one. Each is given once. */
  take(element: XmlElement): BlockInit[] | undefined {
    if (!placesGraphic(element)) return undefined;
    const id = element.attributes["r:id"] ?? element.attributes["r:dm"];
    const blocks = this.#byId.get(id) ?? [];
    this.#byId.delete(id);
    return blocks;
  }
}

/** SmartArt's text as the outline that its author typed. */
function readSmartArt(model: XmlElement): BlockInit[] {
  const points = new Map(
    children(child(model, "dgm:ptLst"), "dgm:pt").map((point) => [point.attributes.modelId, point]),
  );
  const connections = children(child(model, "dgm:cxnLst"), "dgm:cxn")
    .filter(({ attributes }) => (attributes.type ?? "parOf") === "parOf")
    .sort((a, b) => (integer(a, "srcOrd") ?? 0) - (integer(b, "srcOrd") ?? 0));
  const below = new Map<string | undefined, (string | undefined)[]>();
  for (const { attributes } of connections) {
    const ids = below.get(attributes.srcId) ?? [];
    below.set(attributes.srcId, ids);
    ids.push(attributes.destId);
  }
  const top = [...points.values()].find(({ attributes }) => attributes.type === "doc")?.attributes.modelId;
  // The points that no connection reaches come last.
  const waiting = [top, ...points.keys()].reverse().map((id) => ({ id, depth: 0 }));
  const blocks: BlockInit[] = [];
  for (let next = waiting.pop(); next; next = waiting.pop()) {
    const point = points.get(next.id);
    if (!points.delete(next.id)) continue;
    const text = readInline(child(point, "dgm:t"));
    if (hasText(text)) blocks.push({ type: "item", depth: next.depth, text });
    const depth = Math.min(next.depth + Number(hasText(text)), MAX_OUTLINE_DEPTH);
    for (const id of below.get(next.id)?.toReversed() ?? []) waiting.push({ id, depth });
  }
  return blocks;
}
