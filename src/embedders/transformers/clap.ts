import type { Blob } from "../../blob/blob.js";
import { type Context, resolveContext } from "../../core/context.js";
import { DocsluiceError } from "../../core/errors.js";
import { checkOptions } from "../../core/options.js";
import { checkVectors, type MediaEmbedder, meanDirection } from "../embedder.js";
import { decodePieces, FFMPEG_RULES, type FfmpegOptions } from "../ffmpeg.js";
import { LazyModel, MODEL_RULES, type ModelOptions } from "./library.js";

export interface ClapEmbedderOptions extends ModelOptions, FfmpegOptions {}

/** Five minutes are heard whole. Of a longer recording, windows from evenly across it. */
const MAX_WINDOWS = 32;

interface Clap {
  sampleRate: number;
  /** The model takes a random part of anything longer, so windows are cut to this. */
  windowSamples: number;
  embedWindow(samples: Float32Array): Promise<unknown>;
}

/** Embeds sound as the mean of its ten-second windows. The default model is `Xenova/clap-htsat-unfused`. */
export class ClapEmbedder implements MediaEmbedder {
  readonly #model: LazyModel<Clap>;
  readonly #ffmpeg: FfmpegOptions;

  constructor(options: ClapEmbedderOptions = {}) {
    checkOptions(options, { ...MODEL_RULES, ...FFMPEG_RULES });
    const { model = "Xenova/clap-htsat-unfused", dtype, proxy, onDownload, ...ffmpeg } = options;
    this.#ffmpeg = ffmpeg;
    this.#model = new LazyModel({ model, dtype, proxy, onDownload }, async (library, name, settings): Promise<Clap> => {
      const prepare = await library.AutoFeatureExtractor.from_pretrained(name, settings);
      const network = await library.ClapAudioModelWithProjection.from_pretrained(name, settings);
      return {
        sampleRate: prepare.config.sampling_rate,
        windowSamples: prepare.config.nb_max_samples,
        embedWindow: async (samples) => (await network(await prepare(samples))).audio_embeds?.tolist(),
      };
    });
  }

  async embedBlob(blob: Blob, given?: Partial<Context>): Promise<number[]> {
    const context = resolveContext(given);
    const clap = await this.#model.get();
    const decoding = {
      track: "audio",
      outputArguments: ["-map", "0:a:0", "-ac", "1", "-ar", String(clap.sampleRate), "-f", "f32le"],
      pieceBytes: 4 * clap.windowSamples,
      maxPieces: MAX_WINDOWS,
    };
    const windows = await decodePieces(blob, decoding, context, this.#ffmpeg);
    if (windows.length === 0) throw new DocsluiceError("MALFORMED", "holds no sound.", { source: blob.source });
    const vectors: number[][] = [];
    for (const window of windows) {
      context.signal?.throwIfAborted();
      const samples = new Float32Array(window.length >> 2).map((_, at) => window.readFloatLE(4 * at));
      vectors.push(...checkVectors(await clap.embedWindow(samples), 1, () => blob.source));
    }
    // A short last window counts for as long as it lasts.
    return meanDirection(
      vectors,
      windows.map(({ length }) => length),
    );
  }
}
