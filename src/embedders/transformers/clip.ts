import type { Blob } from "../../blob/blob.js";
import { detectType } from "../../blob/detect.js";
import { type Context, resolveContext } from "../../core/context.js";
import { DocsluiceError, messageOf } from "../../core/errors.js";
import { checkOptions } from "../../core/options.js";
import { checkVectors, type MediaEmbedder, meanDirection } from "../embedder.js";
import { decodePieces, FFMPEG_RULES, type FfmpegOptions } from "../ffmpeg.js";
import { LazyModel, MODEL_RULES, type ModelOptions, type TransformersLibrary } from "./library.js";

export interface ClipEmbedderOptions extends ModelOptions, FfmpegOptions {}

/** More frames hardly move the mean. */
const MAX_FRAMES = 16;
/** The largest input among OpenAI's CLIP models. The model's own processor scales it down. */
const FRAME_SIDE = 336;
/** CLIP sees the middle square, as it is displayed. */
const MIDDLE_SQUARE = `crop='min(iw,ih/sar)':'min(ih,iw*sar)',scale=${FRAME_SIDE}:${FRAME_SIDE}`;
/** Gives each decoded frame the next time stamp, so that ffmpeg neither repeats nor drops any. */
const RETIME = "settb=1,setpts=N";

interface Clip {
  RawImage: TransformersLibrary["RawImage"];
  embedImage(image: unknown): Promise<unknown>;
}

/** Embeds images, and videos as the mean of their key frames. The default model is `Xenova/clip-vit-base-patch32`. */
export class ClipEmbedder implements MediaEmbedder {
  readonly #model: LazyModel<Clip>;
  readonly #ffmpeg: FfmpegOptions;

  constructor(options: ClipEmbedderOptions = {}) {
    checkOptions(options, { ...MODEL_RULES, ...FFMPEG_RULES });
    const { model = "Xenova/clip-vit-base-patch32", dtype, proxy, onDownload, ...ffmpeg } = options;
    this.#ffmpeg = ffmpeg;
    this.#model = new LazyModel({ model, dtype, proxy, onDownload }, async (library, name, settings): Promise<Clip> => {
      const prepare = await library.AutoImageProcessor.from_pretrained(name, settings);
      const network = await library.CLIPVisionModelWithProjection.from_pretrained(name, settings);
      return {
        RawImage: library.RawImage,
        embedImage: async (image) => (await network(await prepare([image]))).image_embeds?.tolist(),
      };
    });
  }

  async embedBlob(blob: Blob, given?: Partial<Context>): Promise<number[]> {
    const context = resolveContext(given);
    const clip = await this.#model.get();
    const vectors: number[][] = [];
    for (const image of await this.#imagesOf(blob, clip, context)) {
      context.signal?.throwIfAborted();
      vectors.push(...checkVectors(await clip.embedImage(image), 1, () => blob.source));
    }
    return meanDirection(vectors);
  }

  async #imagesOf(given: Blob, { RawImage }: Clip, context: Context): Promise<unknown[]> {
    const { blob, close } = await detectType(given, context);
    const { source, mimeType = "" } = blob;
    try {
      // The library's decoder reads no BMP, and ffmpeg does.
      if (mimeType.startsWith("image/") && !mimeType.endsWith("bmp")) {
        const file = new globalThis.Blob([await blob.bytes(context)]);
        const image = await RawImage.fromBlob(file).catch((cause) => {
          throw new DocsluiceError("MALFORMED", `could not be read as an image: ${messageOf(cause)}`, {
            source,
            cause,
          });
        });
        return [image];
      }
      const frames = await this.#keyFrames(blob, context);
      if (frames.length === 0)
        throw new DocsluiceError("MALFORMED", "has no key frame that can be decoded.", { source });
      return frames.map((pixels) => new RawImage(pixels, FRAME_SIDE, FRAME_SIDE, 3));
    } finally {
      await close();
    }
  }

  #keyFrames(blob: Blob, context: Context): Promise<Buffer[]> {
    const decoding = {
      track: "video",
      inputArguments: ["-skip_frame", "nokey"],
      // The capital V passes over cover pictures.
      outputArguments: [
        "-map",
        "0:V:0",
        "-vf",
        `${MIDDLE_SQUARE},${RETIME}`,
        "-r",
        "1",
        "-pix_fmt",
        "rgb24",
        "-f",
        "rawvideo",
      ],
      pieceBytes: 3 * FRAME_SIDE ** 2,
      maxPieces: MAX_FRAMES,
    };
    return decodePieces(blob, decoding, context, this.#ffmpeg);
  }
}
