export { type EmbedOptions, embed } from "./embedders/embed.js";
export type { Embedder, MediaEmbedder } from "./embedders/embedder.js";
export { LsaEmbedder, type LsaOptions } from "./embedders/lsa/lsa.js";
