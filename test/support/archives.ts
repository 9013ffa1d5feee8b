import { readFileSync } from "node:fs";
import { zipSync } from "fflate";

type Files = Record<string, string | Uint8Array>;

export const fixture = (name: string) => readFileSync(new URL(`../fixtures/formats/${name}`, import.meta.url));

export function zip(files: Files, level: 0 | 6 = 6) {
  const entries = Object.entries(files).map(([name, content]) => [name, Buffer.from(content)]);
  return Buffer.from(zipSync(Object.fromEntries(entries), { level }));
}

export function tarEntry(name: string | Buffer, content: string | Uint8Array, type = "0", declaredSize?: number) {
  const data = Buffer.from(content);
  const header = Buffer.alloc(512);
  Buffer.from(name).copy(header);
  header.write((declaredSize ?? data.length).toString(8).padStart(11, "0"), 124);
  header.write(`        ${type}`, 148);
  header.write("ustar\x0000", 257);
  header.write(
    `${header
      .reduce((sum, byte) => sum + byte, 0)
      .toString(8)
      .padStart(6, "0")}\0`,
    148,
  );
  return Buffer.concat([header, data, Buffer.alloc(-data.length & 511)]);
}

export const tarOf = (...entries: Buffer[]) => Buffer.concat([...entries, Buffer.alloc(1024)]);
export const tar = (files: Files) => tarOf(...Object.entries(files).map(([name, content]) => tarEntry(name, content)));
