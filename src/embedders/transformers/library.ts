import { readdirSync, statSync } from "node:fs";
import { isAbsolute, join, resolve } from "node:path";
import { DocsluiceError, isWrongCall, messageOf } from "../../core/errors.js";
import { PROXY_RULES } from "../../core/network/proxy-option.js";
import { needs } from "../../core/optional.js";
import { type Rules, rule } from "../../core/options.js";
import type { DownloadOptions, HubSettings } from "./download.js";

export interface ModelOptions extends DownloadOptions {
  /** An id on the Hugging Face hub, which is downloaded at first use, or a local folder, which needs no network. */
  model?: string;
  /** Which of the model's weight files to use, such as `"q8"`. Default: `"fp32"`. */
  dtype?: string;
}

export const MODEL_RULES: Rules<ModelOptions> = {
  model: rule.string(),
  dtype: rule.string(),
  onDownload: rule.function(),
  ...PROXY_RULES,
};

interface LoadSettings {
  dtype: string;
  local_files_only: boolean;
}

interface Tensor {
  dims: number[];
  data: ArrayLike<number>;
  to(type: "float32"): Tensor;
  tolist(): unknown;
}

export interface Tokenizer {
  model_max_length: number;
  pad_token_id?: number;
  padding_side: string;
  encode(text: string, options?: { add_special_tokens: boolean }): number[];
}

export type TextNetwork = Network<"sentence_embedding" | "last_hidden_state" | "logits" | "token_embeddings"> & {
  sessions: Record<string, { outputNames: string[] }>;
};

interface Pretrained<Loaded> {
  from_pretrained(model: string, settings: LoadSettings): Promise<Loaded>;
}

type Network<Output extends string> = (inputs: unknown) => Promise<Partial<Record<Output, Tensor>>>;

/** The little of transformers.js that is used here. Its own types would make it a dependency of the build. */
export interface TransformersLibrary {
  env: HubSettings;
  Tensor: new (type: "int64", data: BigInt64Array, dims: number[]) => unknown;
  AutoConfig: Pretrained<{ max_position_embeddings?: number }>;
  AutoTokenizer: Pretrained<Tokenizer>;
  AutoModel: Pretrained<TextNetwork>;
  AutoImageProcessor: Pretrained<(images: unknown[]) => Promise<unknown>>;
  AutoFeatureExtractor: Pretrained<
    ((samples: Float32Array) => Promise<unknown>) & { config: { sampling_rate: number; nb_max_samples: number } }
  >;
  CLIPVisionModelWithProjection: Pretrained<Network<"image_embeds">>;
  ClapAudioModelWithProjection: Pretrained<Network<"audio_embeds">>;
  RawImage: {
    new (pixels: Uint8Array, width: number, height: number, channels: number): unknown;
    fromBlob(file: globalThis.Blob): Promise<unknown>;
  };
}

const PACKAGE: string = "@huggingface/transformers";

/** A model that is loaded at its first use. */
export class LazyModel<Loaded> {
  readonly name: string;
  readonly #settings: LoadSettings;
  readonly #download: DownloadOptions;
  #loading: Promise<Loaded> | undefined;

  constructor(
    { model, dtype = "fp32", proxy, onDownload }: ModelOptions & { model: string },
    private readonly load: (library: TransformersLibrary, model: string, settings: LoadSettings) => Promise<Loaded>,
  ) {
    const isLocal = isAbsolute(model) || model.startsWith(".") || isFolder(model);
    this.name = isLocal ? resolve(model) : model;
    this.#settings = { dtype, local_files_only: isLocal };
    this.#download = { proxy, onDownload };
    if (isLocal && !isFolder(model)) {
      throw new DocsluiceError("NOT_FOUND", "no such folder. Give a model's folder or its hub id.", {
        source: this.name,
      });
    }
  }

  /** A folder's weights can be replaced, so their sizes and times are part of it. */
  get id(): string {
    const folder = join(this.name, "onnx");
    const files = this.#settings.local_files_only && isFolder(folder) ? readdirSync(folder).sort() : [];
    const stamps = files.map((file) => statSync(join(folder, file))).map(({ size, mtimeMs }) => `${size}-${mtimeMs}`);
    return [this.name, this.#settings.dtype, ...stamps].join(" ");
  }

  /** After a failure, such as a broken download, the next call tries again. */
  get(): Promise<Loaded> {
    this.#loading ??= this.#open().catch((error) => {
      this.#loading = undefined;
      throw error;
    });
    return this.#loading;
  }

  async #open(): Promise<Loaded> {
    // The runtime under transformers.js reports usage to its maker unless it is told not to.
    process.env.ORT_DISABLE_TELEMETRY ??= "1";
    const library: TransformersLibrary = await import(PACKAGE).catch(needs(PACKAGE, "A neural model"));
    const { withDownloads } = await import("./download.js");
    try {
      return await withDownloads(library.env, this.#download, () => this.load(library, this.name, this.#settings));
    } catch (cause) {
      if (isWrongCall(cause)) throw cause;
      const code = cause instanceof DocsluiceError ? cause.code : "NOT_FOUND";
      throw new DocsluiceError(code, `the model could not be loaded: ${messageOf(cause)}`, {
        source: this.name,
        cause,
      });
    }
  }
}

function isFolder(path: string): boolean {
  try {
    return statSync(path).isDirectory();
  } catch {
    return false;
  }
}
