import { codeOf, DocsluiceError } from "./errors.js";

/**
 * For the import of an optional peer: `import("mammoth").catch(needs("mammoth", "The mammoth engine"))`.
 * The `.catch` must follow the import directly, which is how a bundler knows that the package may be absent.
 */
export function needs(packages: string, feature: string): (cause: unknown) => never {
  return (cause) => {
    if (!codeOf(cause)?.endsWith("MODULE_NOT_FOUND")) throw cause;
    const detail = `${feature} needs an optional package. Run: npm install ${packages}`;
    throw new DocsluiceError("MISSING_DEPENDENCY", detail, { cause });
  };
}

/** For a file that ships beside the code, such as a wasm module, which a bundler leaves behind. */
export function missingAsset(what: string, cause: unknown): DocsluiceError {
  const detail =
    `${what} was not found. If you use a bundler, keep docsluice out of the bundle: ` +
    'external: ["docsluice"] in esbuild, or serverExternalPackages: ["docsluice"] in Next.js. Otherwise install it again.';
  return new DocsluiceError("MISSING_DEPENDENCY", detail, { cause });
}
