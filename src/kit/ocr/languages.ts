import { existsSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join, resolve } from "node:path";
import { DocsluiceError } from "../../core/errors.js";
import { needs } from "../../core/optional.js";
import type { OcrOptions } from "./options.js";

export interface OcrLanguage {
  code: string;
  /** Its `.traineddata` or `.traineddata.gz` file. */
  file: string;
}

/** Finds each language's data on this machine. Left to itself, tesseract.js would download it. */
export function findLanguages({ language = "eng", langPath }: OcrOptions): Promise<OcrLanguage[]> {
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
  const findFrom = async (module: string): Promise<string> => createRequire(module).resolve(`${name}/package.json`);
  const manifest = await findFrom(import.meta.url)
    // A strict package manager shows docsluice only the languages that it declares.
    .catch(() => findFrom(join(process.cwd(), "index.js")))
    .catch(needs(name, `OCR in the language "${code}"`));
  return join(dirname(manifest), "4.0.0_best_int");
}
