import { codeOf, DocsluiceError } from "./errors.js";

/** Imports an optional peer: `importOptional("mammoth", "The mammoth engine", () => import("mammoth"))`. */
export async function importOptional<Module>(
  packages: string,
  feature: string,
  load: () => Promise<Module>,
): Promise<Module> {
  try {
    return await load();
  } catch (cause) {
    if (!codeOf(cause)?.endsWith("MODULE_NOT_FOUND")) throw cause;
    throw new DocsluiceError(
      "MISSING_DEPENDENCY",
      `${feature} needs an optional package. Run: npm install ${packages}`,
      {
        cause,
      },
    );
  }
}

/** For a file that ships beside the code, such as a wasm module, which a bundler leaves behind. */
export function missingAsset(what: string, cause: unknown): DocsluiceError {
  const detail =
    `${what} was not found. If you use a bundler, keep docsluice out of the bundle: ` +
    'external: ["docsluice"] in esbuild, or serverExternalPackages: ["docsluice"] in Next.js. Otherwise install it again.';
  return new DocsluiceError("MISSING_DEPENDENCY", detail, { cause });
}
