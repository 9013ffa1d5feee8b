export { type EmbedOptions, embed } from "./embedders/embed.js";
export type { Embedder, MediaEmbedder } from "./embedders/embedder.js";
export { LsaEmbedder, type LsaOptions } from "./embedders/lsa/lsa.js";
export { OpenAiEmbedder, type OpenAiEmbedderOptions } from "./embedders/openai.js";
export { ClapEmbedder, type ClapEmbedderOptions } from "./embedders/transformers/clap.js";
export { ClipEmbedder, type ClipEmbedderOptions } from "./embedders/transformers/clip.js";
export { TransformersEmbedder, type TransformersEmbedderOptions } from "./embedders/transformers/text.js";
