import { DocsluiceError } from "../../core/errors.js";
import { checkVectors, toUnitLength } from "../embedder.js";
import type { TextNetwork, Tokenizer, TransformersLibrary } from "./library.js";

type Pooling = "mean" | "cls" | "last";

export interface TextModel {
  network: TextNetwork;
  Tensor: TransformersLibrary["Tensor"];
  /** Whether the network makes a text's vector itself, which may take more layers than the pooling. */
  poolsItself: boolean;
}

/** Runs the network once, on texts that are padded to one length. Gives a vector of length 1 for each. */
export async function runPass(
  texts: number[][],
  tokenizer: Tokenizer,
  model: TextModel,
  pooling?: Pooling,
): Promise<number[][]> {
  const width = Math.max(1, ...texts.map(({ length }) => length));
  const ids = new BigInt64Array(texts.length * width).fill(BigInt(tokenizer.pad_token_id ?? 0));
  const mask = new BigInt64Array(ids.length);
  const spans = texts.map((tokens, row) => {
    const start = row * width + (tokenizer.padding_side === "left" ? width - tokens.length : 0);
    ids.set(tokens.map(BigInt), start);
    mask.fill(1n, start, start + tokens.length);
    return { start, end: start + tokens.length };
  });
  const tensor = (data: BigInt64Array) => new model.Tensor("int64", data, [texts.length, width]);
  const outputs = await model.network({ input_ids: tensor(ids), attention_mask: tensor(mask) });
  if (!pooling && outputs.sentence_embedding) {
    return checkVectors(outputs.sentence_embedding.to("float32").tolist(), texts.length).map(toUnitLength);
  }

  const states = (outputs.last_hidden_state ?? outputs.logits ?? outputs.token_embeddings)?.to("float32");
  const size = states?.dims[2];
  if (!states || !size) {
    throw new DocsluiceError("MALFORMED", "The model gives no vector for each token, so there is nothing to pool.");
  }
  const vectors = spans.map(({ start, end }) => {
    const sum = new Float64Array(size);
    const from = pooling === "last" ? Math.max(start, end - 1) : start;
    const to = pooling === "cls" ? Math.min(end, start + 1) : end;
    for (let token = from; token < to; token++) {
      for (let axis = 0; axis < size; axis++)
        sum[axis] = (sum[axis] as number) + (states.data[token * size + axis] as number);
    }
    return toUnitLength(sum);
  });
  return checkVectors(vectors, texts.length);
}
