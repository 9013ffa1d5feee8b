import type { BlockInit } from "../../model/blocks.js";
import { plainText } from "../../model/inline.js";
import type { Package } from "../office/package.js";
import { general, isGeneral } from "../sheet/general.js";
import { child, children, descendants, integer, textOf, type XmlElement } from "../xml/tree.js";
import { isTrue, readInline } from "./text.js";

/** Values by their place in the series. A map, because a file may give any place. */
type DataPoints = Map<number, string>;

interface Series {
  name: string;
  categories: DataPoints;
  values: DataPoints;
}

type Show = (value: string, pattern: string) => string;

/** A chart's kind and titles, and then the data that it holds a copy of. */
export async function readChart(file: Package, path: string): Promise<BlockInit[]> {
  const space = await file.tree(path);
  // Most charts need no library for their numbers.
  const patterns = descendants(space, "c:formatCode").map(textOf);
  const isPlain = space.name.startsWith("c:") && patterns.every(isGeneral);
  const formats = isPlain ? undefined : await import("../sheet/number-format.js");
  const is1904 = isTrue(child(space, "c:date1904")?.attributes.val);
  const byPattern = new Map<string, (value: string) => string>();
  const show: Show = (value, pattern) => {
    const format = byPattern.get(pattern) ?? formats?.numberFormat(pattern, is1904) ?? general;
    byPattern.set(pattern, format);
    return format(value);
  };
  const series = space.name.startsWith("cx:") ? extendedSeries(space, show) : classicSeries(space, show);
  return [chartCaption(space), ...tablesOf(series, file)];
}

export function chartCaption(space: XmlElement): BlockInit {
  const prefix = space.name.startsWith("cx:") ? "cx" : "c";
  const chart = child(space, `${prefix}:chart`);
  const plot = child(chart, `${prefix}:plotArea`);
  const titleOf = (title: XmlElement | undefined): string =>
    plainText(readInline(descendants(title, `${prefix}:rich`)[0])) || textOf(descendants(title, `${prefix}:v`)[0]);
  const kind =
    children(plot)
      .map(({ name }) => /^c:(\w+?)(?:3D)?Chart$/.exec(name)?.[1])
      .find(Boolean) ?? descendants(plot, "cx:series")[0]?.attributes.layoutId;
  const axes = descendants(plot, `${prefix}:title`).map(titleOf);
  return caption(kind === "ofPie" ? "pie" : kind, titleOf(child(chart, `${prefix}:title`)), axes);
}

/** Such as "Bar chart: Sales (axes: Year, Units)". */
export function caption(kind: string | undefined, title: string, axisTitles: string[]): BlockInit {
  const name = kind ? `${kind.charAt(0).toUpperCase()}${kind.slice(1)} chart` : "Chart";
  const axes = axisTitles.filter(Boolean).join(", ");
  return { type: "paragraph", text: name + (title && `: ${title}`) + (axes && ` (axes: ${axes})`) };
}

function classicSeries(space: XmlElement, show: Show): Series[] {
  return descendants(space, "c:ser").flatMap((series) => {
    const name = descendants(child(series, "c:tx"), "c:v").map(textOf).join(" ");
    const categories = classicPoints(child(series, "c:cat") ?? child(series, "c:xVal"), show);
    const values = classicPoints(child(series, "c:val") ?? child(series, "c:yVal"), show);
    const sizes = classicPoints(child(series, "c:bubbleSize"), show);
    return [
      { name, categories, values },
      ...(sizes.size > 0 ? [{ name: `${name} size`, categories, values: sizes }] : []),
    ];
  });
}

/** Categories may have several levels, the innermost first. */
function classicPoints(data: XmlElement | undefined, show: Show): DataPoints {
  const pattern = descendants(data, "c:formatCode")[0];
  const points: DataPoints = new Map();
  for (const point of descendants(data, "c:pt")) {
    const at = integer(point, "idx") ?? points.size;
    const value = textOf(child(point, "c:v"));
    const text = pattern ? show(value, point.attributes.formatCode ?? textOf(pattern)) : value;
    points.set(at, `${text} ${points.get(at) ?? ""}`.trim());
  }
  return points;
}

/** The kinds that came with Office 2016, such as waterfalls and tree maps. */
function extendedSeries(space: XmlElement, show: Show): Series[] {
  const sets = new Map(descendants(space, "cx:data").map((data) => [data.attributes.id, data]));
  const pointsOf = (dimension: XmlElement | undefined): DataPoints => {
    const points: DataPoints = new Map();
    for (const level of children(dimension, "cx:lvl")) {
      const pattern = level.attributes.formatCode;
      for (const point of children(level, "cx:pt")) {
        const at = integer(point, "idx") ?? points.size;
        points.set(at, `${pattern ? show(textOf(point), pattern) : textOf(point)} ${points.get(at) ?? ""}`.trim());
      }
    }
    return points;
  };
  return descendants(space, "cx:series").map((series) => {
    const id = child(series, "cx:dataId")?.attributes.val;
    const data = sets.get(id);
    sets.delete(id);
    const name = textOf(descendants(child(series, "cx:tx"), "cx:v")[0]);
    return { name, categories: pointsOf(child(data, "cx:strDim")), values: pointsOf(child(data, "cx:numDim")) };
  });
}

/** Series with the same categories share a table. */
function tablesOf(all: Series[], file: Package): BlockInit[] {
  const groups = new Map<string, Series[]>();
  for (const series of all) {
    const key = JSON.stringify([...series.categories]);
    const group = groups.get(key) ?? [];
    groups.set(key, group);
    group.push(series);
  }
  return [...groups.values()].map((group) => {
    const categories: DataPoints = group[0]?.categories ?? new Map();
    const places = [...new Set([...categories.keys(), ...group.flatMap(({ values }) => [...values.keys()])])];
    file.chargeCells(group.reduce((gaps, { values }) => gaps + places.length - values.size, 0));
    const rows = places
      .sort((a, b) => a - b)
      .map((at) => [categories.get(at) ?? String(at + 1), ...group.map(({ values }) => values.get(at) ?? "")]);
    return { type: "table", rows: [["", ...group.map(({ name }) => name)], ...rows] };
  });
}
