import { optionalPart } from "../../kit/compound/optional.js";
import { readSummary } from "../../kit/compound/summary.js";
import { blocksOfParts, type WordParts, wordReadings } from "../../kit/word/document.js";
import type { Reader } from "../format.js";
import { compoundReader } from "../legacy-office/legacy-office.js";
import { embeddedObjects } from "../routing/embedded.js";
import { rangesOf } from "./anchors.js";
import { Fib } from "./fib.js";
import { DocStories } from "./stories.js";

/** The lines that part notes from the text come first among the headers. */
const SEPARATORS = 6;
/** What each section has: for even pages, for odd pages, and for its first. */
const FURNITURE = ["header", "header", "footer", "footer", "header", "footer"] as const;

export const parseDoc: Reader<unknown> = compoundReader(
  "application/msword",
  async function* (root, file, { blob, context }) {
    const fib = new Fib(root, file.source);
    const stories = new DocStories(fib, file);
    const parts: WordParts = { header: [], body: stories.read(fib.stories.body), footer: [], notes: stories.notes };
    if (fib.isOld) {
      // Before Word 97, footers are read with the headers, and text boxes follow the body.
      parts.header = stories.read(fib.stories.headers);
      parts.body = parts.body.concat(
        stories.read(fib.stories.boxes),
        fib.isWord2 ? stories.read(fib.stories.footnotes) : [],
      );
    } else {
      const ranges = optionalPart(file, "its headers", () => rangesOf(fib, "headers")) ?? [];
      ranges.slice(SEPARATORS).forEach((range, at) => {
        for (const block of stories.read(range)) parts[FURNITURE[at % FURNITURE.length] ?? "header"].push(block);
      });
    }
    yield* wordReadings(
      file,
      blocksOfParts(parts),
      optionalPart(file, "the title and author", () => readSummary(root)) ?? {},
    );
    const pool = optionalPart(file, "its embedded files", () => root.storage("ObjectPool"));
    const objects = pool?.names.map((name) => ({ name, open: () => pool.storage(name) }));
    yield* embeddedObjects(blob, objects ?? [], file, context);
  },
);
