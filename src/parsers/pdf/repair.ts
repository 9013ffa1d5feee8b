import { asBuffer } from "../../blob/bytes.js";

/** A page's dictionary is no longer than this, and the search for one stops there. */
const MAX_DICTIONARY_BYTES = 64 * 1024;

/**
 * Both engines rebuild a lost index of objects, but give up without the tree of pages, which is often at the
 * end of a file that was cut short. This appends a new tree, of the pages that are left, in the file's order.
 */
export function rebuildPageTree(bytes: Uint8Array): Uint8Array | undefined {
  const file = asBuffer(bytes);
  // The key to an encrypted file's text is named in the trailer, which this replaces.
  if (!file.subarray(0, 1024).includes("%PDF-") || file.includes("/Encrypt") || file.includes("/Standard/"))
    return undefined;
  const objects = findObjects(file);
  const pages = [...objects].filter(([, { isPage }]) => isPage).map(([number]) => `${number} 0 R`);
  if (pages.length === 0) return undefined;

  const tree = [...objects.keys()].reduce((most, number) => Math.max(most, number)) + 1;
  // Ends the stream and the object that the cut may have left open.
  let tail = "\nendstream\nendobj\n";
  const add = (number: number, body: string): void => {
    objects.set(number, { offset: file.length + tail.length, isPage: false });
    tail += `${number} 0 obj\n${body}\nendobj\n`;
  };
  add(tree, `<</Type/Pages/Count ${pages.length}/Kids[${pages.join(" ")}]>>`);
  add(tree + 1, `<</Type/Catalog/Pages ${tree} 0 R>>`);
  const index = [...objects]
    .sort(([a], [b]) => a - b)
    .map(([number, { offset }]) => `${number} 1\n${String(offset).padStart(10, "0")} 00000 n \n`);
  const trailer = `trailer\n<</Size ${tree + 2}/Root ${tree + 1} 0 R>>\nstartxref\n${file.length + tail.length}\n%%EOF\n`;
  return Buffer.concat([file, Buffer.from(`${tail}xref\n0 1\n0000000000 65535 f \n${index.join("")}${trailer}`)]);
}

/** By number. A later version of an object replaces an earlier one. */
function findObjects(file: Buffer): Map<number, { offset: number; isPage: boolean }> {
  const objects = new Map<number, { offset: number; isPage: boolean }>();
  for (let at = file.indexOf(" 0 obj"), next = at; at !== -1; at = next) {
    next = file.indexOf(" 0 obj", at + 1);
    const digits = /\s([1-9]\d{0,5})$/.exec(file.toString("latin1", Math.max(0, at - 8), at))?.[1];
    if (digits === undefined) continue;
    const body = file.toString("latin1", at, Math.min(next === -1 ? file.length : next, at + MAX_DICTIONARY_BYTES));
    const isPage = /\/Type\s{0,8}\/Page\b/.test(body.split("stream", 1)[0] as string);
    objects.set(Number(digits), { offset: at - digits.length, isPage });
  }
  return objects;
}
