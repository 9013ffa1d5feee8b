import { resolveContext } from "../../core/context.js";
import { hasMethod } from "../../core/options.js";
import type { BlobLoader } from "../blob-loader.js";
import type { Upload } from "./kinds.js";

export function uploadLoader(upload: Upload): BlobLoader {
  // Without a listener, a Node stream that fails before its turn would end the program. Reading it tells the error.
  if (hasMethod(upload, "on") && hasMethod(upload, "pipe"))
    (upload as unknown as NodeJS.EventEmitter).on("error", () => {});
  return {
    async *yieldBlobs(context) {
      const { blobOfUpload } = await import("./blobs.js");
      yield await blobOfUpload(upload, resolveContext(context));
    },
  };
}
