import { resolveContext } from "../../core/context.js";
import { deferred } from "../../core/iterables.js";
import type { BlobParser } from "../blob-parser.js";
import type { BuiltInFormat, ParseContext, Reader } from "../format.js";

const loaded = new WeakMap<object, Reader<never>>();

/** `router` parses members, unless the blob came through a router of the caller's. */
export function formatParser<Options>(
  format: BuiltInFormat<Options>,
  options: Options,
  router: () => BlobParser,
): BlobParser & { refuses?: boolean } {
  return {
    refuses: format.refuses?.(options),
    lazyParse: (blob, context: Partial<ParseContext> = {}) =>
      deferred(async () => {
        const parse = loaded.get(format) ?? (await format.load());
        loaded.set(format, parse);
        context.parsedAs?.(format.name);
        const parseContext: ParseContext = {
          ...resolveContext(context),
          router: context.router ?? router(),
          nesting: context.nesting ?? 0,
          budget: context.budget ?? { expandedBytes: 0, members: 0 },
        };
        return (parse as Reader<Options>)(blob, parseContext, options);
      }),
  };
}
