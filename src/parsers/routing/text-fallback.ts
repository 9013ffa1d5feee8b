import { HEAD_BYTES } from "../../blob/detect.js";
import { readAhead } from "../../blob/read-ahead.js";
import { isPlainText } from "../../blob/signature.js";
import { DocsluiceError } from "../../core/errors.js";
import type { BlobParser } from "../blob-parser.js";

/** For files that no route takes: those that are plainly text go to `text`, and the others stay unsupported. */
export function textFallback(text: BlobParser): BlobParser {
  return {
    async *lazyParse(given, context) {
      const { blob, head, close } = await readAhead(given, HEAD_BYTES, context?.signal);
      try {
        if (!isPlainText(head.subarray(0, HEAD_BYTES))) {
          const detail = `no parser reads ${blob.mimeType}, and it is not plain text.`;
          throw new DocsluiceError("UNSUPPORTED_TYPE", detail, { source: blob.source });
        }
        for await (const document of text.lazyParse(blob, context)) {
          document.metadata.mime_type = "text/plain";
          yield document;
        }
      } finally {
        await close();
      }
    },
  };
}
