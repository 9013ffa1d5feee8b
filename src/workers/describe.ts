import { Blob } from "../blob/blob.js";
import { isRecord } from "../core/options.js";
import type { Recipe } from "../parsers/routing/recipe.js";
import { type DescribeRequest, type ToWorker, toWire } from "./protocol.js";

/** The option `images.describe`, which stays in the caller's process. */
export type Describe = (image: Blob, about: DescribeRequest["about"]) => Promise<string>;

export function describeOf({ images }: Recipe): Describe | undefined {
  return isRecord(images) && typeof images.describe === "function" ? images.describe.bind(images) : undefined;
}

export function withDescribe(recipe: Recipe, describe: Describe | undefined): Recipe {
  return describeOf(recipe) || describe ? { ...recipe, images: { ...(recipe.images as object), describe } } : recipe;
}

export async function answerDescribe(
  { id, data, facts, about }: DescribeRequest,
  describe: Describe,
): Promise<ToWorker> {
  try {
    return { type: "described", id, words: await describe(Blob.fromData(data, facts), about) };
  } catch (error) {
    return { type: "described", id, error: toWire(error) };
  }
}
