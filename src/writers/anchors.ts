import type { Location, LocationInit } from "../model/locations.js";

const WORD_CHARACTER = /[\p{L}\p{N}]/u;
/** What the writer adds that has letters of its own: a link's address, a break in a cell, a ticked box. */
const ADDED_WORDS = /\]\([^\s()]*\)|<br>|\[x\](?= )/y;
/** After this many letters that the written text lacks, the rest of a line is sought afresh. */
const MAX_MISSES = 8;
const MAX_SKIP = 200;
const MAX_SIGNS = 8;

export function placeAt(place: LocationInit, start: number, end: number): Location {
  const range: Location["range"] = [start, end];
  switch (place.type) {
    case "page":
      return { range, type: "page", page: place.page, box: place.box };
    case "slide":
      return { range, type: "slide", slide: place.slide };
    case "cells":
      return { range, type: "cells", sheet: place.sheet, cells: place.cells };
    case "lines":
      return { range, type: "lines", start: place.start, end: place.end };
  }
}

/**
 * Gives each location of a block the range of its words in `text`, which is the block as it was written at `offset`.
 * The search starts at `from`.
 */
export function anchor(places: readonly LocationInit[], text: string, offset: number, from = 0): Location[] {
  const locations: Location[] = [];
  let at = from;
  for (const place of places) {
    if (place.text === undefined) {
      locations.push(placeAt(place, offset, offset + text.length));
      continue;
    }
    const words = place.text.trim();
    while (text.charCodeAt(at) <= 0x20) at++;
    // Comparing a slice is several times faster than startsWith on a long line.
    const found = text.slice(at, at + words.length) === words ? at : afterSigns(words, text, at);
    const start = found ?? at;
    at = found === undefined ? follow(words, text, at) : found + words.length;
    if (at > start) locations.push(placeAt(place, offset + start, offset + at));
  }
  return locations;
}

/** Where the words stand as they are, behind a few signs such as a heading's marks. */
function afterSigns(words: string, text: string, from: number): number | undefined {
  for (let at = from; at < from + MAX_SIGNS && !WORD_CHARACTER.test(text.charAt(at)); at++) {
    if (text.startsWith(words, at + 1)) return at + 1;
  }
  return undefined;
}

/**
 * Where `words` end in a text that has them at about `from`. Signs come and go, as marks and escapes are added and
 * bullets and hyphens dropped, so it goes by the letters and digits.
 */
function follow(words: string, text: string, from: number): number {
  let at = from;
  let misses = 0;
  for (let index = 0; index < words.length; index++) {
    const character = words.charAt(index);
    if (character <= " ") continue;
    const next = WORD_CHARACTER.test(character) ? skipSigns(text, at, words, index) : skipEscape(text, at, character);
    if (text[next] === character) {
      at = next + 1;
      misses = 0;
    } else if (WORD_CHARACTER.test(character) && ++misses > MAX_MISSES) {
      const found = text.slice(at, at + MAX_SKIP).indexOf(words.slice(index, index + MAX_MISSES));
      if (found !== -1) at += found + 1;
      misses = 0;
    }
  }
  return at;
}

function skipSigns(text: string, from: number, words: string, index: number): number {
  let at = from;
  while (at < text.length && !WORD_CHARACTER.test(text.charAt(at))) {
    ADDED_WORDS.lastIndex = at;
    const added = text[at - 1] === "\\" ? undefined : ADDED_WORDS.exec(text)?.[0];
    at += added && !words.includes(added, Math.max(0, index - 2)) ? added.length : 1;
  }
  return at;
}

function skipEscape(text: string, from: number, sign: string): number {
  let at = from;
  while (text.charCodeAt(at) <= 0x20) at++;
  return text[at] === "\\" && sign !== "\\" ? at + 1 : at;
}
