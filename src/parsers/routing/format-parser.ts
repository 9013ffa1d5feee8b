import type { Blob } from "../../blob/blob.js";
import { resolveContext, warning } from "../../core/context.js";
import { mapped, unbatched } from "../../core/iterables.js";
import type { RichTextOptions } from "../../kit/rich-text.js";
import type { Document, Reading } from "../../model/document.js";
import type { WriterOptions } from "../../writers/style.js";
import { writeDocument } from "../../writers/write.js";
import type { BlobParser } from "../blob-parser.js";
import type { BuiltInFormat, ParseContext, Reader } from "../format.js";
import type { FormatOptions } from "../formats.js";

const ALL_STRUCK = 'a document was left out, as all its text is struck out. Set format: "markdown" to see it.';

const loaded = new WeakMap<object, Reader<FormatOptions>>();

/** Joins a format's reader to the writer. `router` parses members, unless the blob came through the caller's own. */
export function formatParser(
  format: BuiltInFormat<FormatOptions>,
  options: FormatOptions,
  router: () => BlobParser,
): BlobParser & { refuses?: boolean } {
  return {
    refuses: format.refuses?.(options),
    lazyParse: (blob, context) => unbatched(readAndWrite(format, options, router, blob, context)),
  };
}

async function* readAndWrite(
  format: BuiltInFormat<FormatOptions>,
  options: FormatOptions,
  router: () => BlobParser,
  blob: Blob,
  given: Partial<ParseContext> = {},
): AsyncGenerator<Iterable<Document>> {
  const read = loaded.get(format) ?? (await format.load());
  loaded.set(format, read);
  given.parsedAs?.(format.name);
  const context: ParseContext = Object.assign(resolveContext(given), {
    structure: given.structure || options.structure,
    images: Boolean(options.images),
    router: given.router ?? router(),
    nesting: given.nesting ?? 0,
    password: options.password,
    budget: given.budget ?? { expandedBytes: 0, members: 0 },
  });
  const own = (options as Record<string, RichTextOptions | undefined>)[format.formatFrom ?? format.name];
  const style: WriterOptions = {
    format: own?.format ?? options.format ?? "markdown",
    emphasis: options.emphasis,
    structure: context.structure,
  };

  let outputs = read(blob, context, options);
  if (context.images)
    outputs = (await import("./with-pictures.js")).withPictures(outputs, blob.source, context, options);
  const write = (reading: Reading): Document | undefined => {
    const document = writeDocument(reading, style);
    if (document.pageContent !== "" || reading.format) return document;
    context.warn(warning("NO_TEXT", blob.source, ALL_STRUCK));
    return undefined;
  };
  for await (const output of outputs)
    yield "pageContent" in output ? [output] : mapped("blocks" in output ? [output] : output, write);
}
