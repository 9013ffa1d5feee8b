import type { OfficeFile } from "../../kit/office/file.js";
import { RtfDefinitions, type RtfFont } from "./definitions.js";
import { CHARACTERS, decodeBytes, readGroup, unicodeOf } from "./groups.js";
import { RtfScanner } from "./scanner.js";
import { UNSEEN_GROUPS } from "./story.js";

interface Scope {
  font: RtfFont | undefined;
  fallback: number;
  /** Whether the text is there only for programs that show the RTF. */
  isRtfOnly: boolean;
  isTag: boolean;
}

/** The mark is among the first controls. */
const HEAD_BYTES = 128;

/** The HTML or plain text that Outlook has wrapped in RTF (MS-OXRTFEX), if it is such a wrapping. */
export function unwrapRtf(content: Buffer, file: OfficeFile): { html?: string; text?: string } | undefined {
  const kind = /\\from(html|text)/.exec(content.toString("latin1", 0, HEAD_BYTES))?.[1];
  if (!kind) return undefined;
  const scanner = new RtfScanner(content, file);
  const definitions = new RtfDefinitions();
  const outer: Scope[] = [];
  let scope: Scope = { font: undefined, fallback: 1, isRtfOnly: false, isTag: false };
  let original = "";
  const add = (text = ""): void => {
    if (scope.isTag || !scope.isRtfOnly) original += text;
  };
  let previous = "";
  for (let token = scanner.next(); token !== "end"; token = scanner.next()) {
    const { word, parameter, bytes } = scanner;
    if (token === "open") outer.push({ ...scope });
    else if (token === "close") scope = outer.pop() ?? scope;
    else if (token === "text")
      add(scope.isTag ? decodeBytes(bytes, definitions.codePage) : definitions.decode(bytes, scope.font));
    else if (word === "htmltag") scope.isTag = true;
    else if (
      previous === "*" ||
      word === "fonttbl" ||
      word === "stylesheet" ||
      word === "pict" ||
      UNSEEN_GROUPS.has(word)
    ) {
      if (word === "fonttbl") definitions.define(readGroup(scanner, scope.fallback, word));
      else scanner.skipGroup();
      scope = outer.pop() ?? scope;
    } else if (word === "htmlrtf") scope.isRtfOnly = parameter !== 0;
    else if (word === "f") scope.font = definitions.fonts.get(parameter ?? 0);
    else if (word === "uc") scope.fallback = parameter ?? 1;
    else if (word === "u") {
      add(unicodeOf(parameter));
      scanner.skipFallback(scope.fallback);
    } else {
      add(word === "par" ? "\n" : CHARACTERS.get(word));
      definitions.set(word, parameter);
    }
    previous = token === "control" ? word : "";
  }
  return { [kind]: original };
}
