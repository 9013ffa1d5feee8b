import { toDocsluiceError } from "../core/errors.js";
import { checkOptions, invalidOption, pickOptions, type Rules, rule } from "../core/options.js";
import { REMOTE_RULES, type RemoteOptions, type Source } from "../loaders/sources.js";
import { GenericLoader } from "./generic-loader.js";
import { RUN_RULES, type RunOptions } from "./options.js";

export interface RenderPageOptions
  extends RemoteOptions,
    Pick<RunOptions, "allow" | "limits" | "onWarning" | "signal"> {
  /** Pixels to an inch. At 72, a pixel is one unit of a location's box. Default: 144. */
  dpi?: number;
  /** For a PDF that is locked. */
  password?: string;
}

const { allow, limits, onWarning, signal } = RUN_RULES;
const RULES: Rules<RenderPageOptions> = {
  dpi: rule.positive(),
  password: rule.string(),
  ...REMOTE_RULES,
  allow,
  limits,
  onWarning,
  signal,
};

/** One page of a PDF as a PNG, as a viewer shows it. Pages count from 1. */
export async function renderPage(source: Source, page: number, options: RenderPageOptions = {}): Promise<Uint8Array> {
  checkOptions(options, RULES);
  if (!Number.isSafeInteger(page) || page < 1) throw invalidOption("The page must be a whole number of 1 or more.");
  const { dpi = 144, password, ...reading } = pickOptions<RenderPageOptions>(options, RULES);
  const { plan } = GenericLoader.from(source, reading);
  const [{ withOnlyBlob }, { PageImages }] = await Promise.all([
    import("./whole-files.js"),
    import("../parsers/pdf/page-image.js"),
  ]);
  return withOnlyBlob(plan, "renderPage takes one.", async (blob, context) => {
    const pages = await PageImages.open(blob, password, context);
    try {
      return (await pages.draw(page, dpi)).png;
    } catch (error) {
      throw toDocsluiceError(error, blob.source);
    } finally {
      await pages.close();
    }
  });
}
