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
