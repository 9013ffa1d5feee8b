import type { Extent } from "../../core/extents.js";
import { type CodeLanguage, languageOfType } from "./languages.js";
import type { PieceLimit } from "./piece-limit.js";
import { type Definition, divideText, type Outline, type Seam, trim } from "./spans.js";
import { treeOutline } from "./tree-outline.js";
import { withParser } from "./tree-sitter.js";

/** A quoted value may hold `>`, as in `generic="T extends List<Item>"`. */
const COMMENT_OR_SCRIPT = /<!--|(?<=(?:^|>)[ \t]{0,64})<script(?=[\s>])((?:[^>"']|"[^"]*"|'[^']*'){0,400})(?<!\/)>/gm;
const DIALECT = /\s(?:lang|type)\s*=\s*["']?(?:\w+\/)?([\w+]+)/;
/** What a script may say that it is written in, and that language's type. The first that a file uses reads all of it. */
const DIALECTS = new Map([
  ["tsx", "text/tsx"],
  ["ts", "text/x-typescript"],
  ["typescript", "text/x-typescript"],
  ...["js", "jsx", "javascript", "module", "babel"].map((name) => [name, "text/javascript"] as const),
]);

interface ComponentScript extends Extent {
  type: string;
}

/** A script's outline, with positions in the whole file. */
type ScriptOutline = Extent & Required<Omit<Outline, "comment">>;

/** A Vue or Svelte file has the definitions of its scripts. Its markup and styles stay in the rest. */
export async function withComponentOutline<Result>(text: string, use: (outline: Outline) => Result): Promise<Result> {
  const scripts = [...findScripts(text)];
  const type = [...DIALECTS.values()].find((one) => scripts.some((script) => script.type === one));
  const language = languageOfType(type) as CodeLanguage | undefined;
  if (!language) return use(joinOutlines(text, []));
  return withParser(language, text.length, (parse) => {
    const outlines = scripts.map((script) =>
      moved(treeOutline(text.slice(script.start, script.end), language, parse), script),
    );
    return use(joinOutlines(text, outlines));
  });
}

function* findScripts(text: string): Generator<ComponentScript> {
  const opening = new RegExp(COMMENT_OR_SCRIPT);
  for (let match = opening.exec(text); match; match = opening.exec(text)) {
    const [, attributes] = match;
    const start = opening.lastIndex;
    const end = text.indexOf(attributes === undefined ? "-->" : "</script", start);
    if (end === -1) return;
    const type = attributes === undefined ? undefined : DIALECTS.get(DIALECT.exec(attributes)?.[1] ?? "js");
    if (type) yield { start, end, type };
    opening.lastIndex = end;
  }
}

function moved(outline: Outline, script: Extent): ScriptOutline {
  const by = script.start;
  const move = <Part extends Extent>(part: Part): Part => ({ ...part, start: part.start + by, end: part.end + by });
  const moveSeams = (seams: Seam[] = []): Seam[] => seams.map((seam) => ({ ...seam, start: seam.start + by }));
  const within = ({ start, end }: Extent): Extent => ({ start: start - by, end: end - by });
  return {
    ...script,
    isPartial: outline.isPartial ?? false,
    definitions: outline.definitions.map(
      (definition): Definition => ({
        ...move(definition),
        divide: (limit) => definition.divide(limit).map(move),
        seams: (limit) => moveSeams(definition.seams?.(limit)),
      }),
    ),
    divideGap: (gap, limit) => outline.divideGap(within(gap), limit).map(move),
    seamsInGap: (gap, limit) => moveSeams(outline.seamsInGap?.(within(gap), limit)),
  };
}

/** Code between definitions is cut along its tree, and markup between its lines. */
function joinOutlines(text: string, scripts: ScriptOutline[]): Outline {
  function partsOf(gap: Extent): { part: Extent; script?: ScriptOutline }[] {
    const parts: { part: Extent; script?: ScriptOutline }[] = [];
    let done = gap.start;
    const add = (end: number, script?: ScriptOutline): void => {
      const part = trim(text, { start: done, end });
      if (part.start < part.end) parts.push({ part, script });
      done = end;
    };
    for (const script of scripts.filter(({ start, end }) => start < gap.end && end > gap.start)) {
      add(Math.max(done, script.start));
      add(Math.min(gap.end, script.end), script);
    }
    add(gap.end);
    return parts;
  }
  const markupSeams = (part: Extent, limit: PieceLimit): Seam[] =>
    divideText(text, part, limit).map(({ start }, at) => ({ start, depth: at === 0 ? 0 : 1, symbol: "" }));
  return {
    comment: "//",
    definitions: scripts.flatMap(({ definitions }) => definitions),
    isPartial: scripts.some(({ isPartial }) => isPartial),
    divideGap: (gap, limit) =>
      partsOf(gap).flatMap(({ part, script }) => script?.divideGap(part, limit) ?? divideText(text, part, limit)),
    seamsInGap: (gap, limit) =>
      partsOf(gap).flatMap(({ part, script }) => script?.seamsInGap(part, limit) ?? markupSeams(part, limit)),
  };
}
