import { existsSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join, resolve } from "node:path";
import { DocsluiceError } from "../../core/errors.js";
import { importOptional } from "../../core/optional.js";
import type { OcrOptions } from "./options.js";

export interface Language {
  code: string;
  /** Its `.traineddata` or `.traineddata.gz` file. */
  file: string;
}

/** Finds each language's data on this machine. Left to itself, tesseract.js would download it. */
export function findLanguages({ language = "eng", langPath }: OcrOptions): Promise<Language[]> {
  const codes = new Set([language].flat().flatMap((codes) => codes.split("+")));
  return Promise.all(
    [...codes].map(async (code) => {
      const folder = langPath === undefined ? await packageFolder(code) : resolve(langPath);
      const file = [`${code}.traineddata`, `${code}.traineddata.gz`].map((name) => join(folder, name)).find(existsSync);
      if (file) return { code, file };
      throw new DocsluiceError("MISSING_DEPENDENCY", `OCR needs ${code}.traineddata, which is not in ${folder}.`);
    }),
  );
}

async function packageFolder(code: string): Promise<string> {
  const name = `@tesseract.js-data/${code}`;
  const manifest = await importOptional(name, `OCR in the language "${code}"`, async () => {
    try {
      return createRequire(import.meta.url).resolve(`${name}/package.json`);
    } catch {
      // A strict package manager shows docsluice only the languages that it declares.
      return createRequire(join(process.cwd(), "index.js")).resolve(`${name}/package.json`);
    }
  });
  return join(dirname(manifest), "4.0.0_best_int");
}
