import { existsSync } from "node:fs";
import { join, sep } from "node:path";
import { Blob } from "../../blob/blob.js";
import { writeWhole } from "../../blob/write-whole.js";
import { type Context, type Warning, warning } from "../../core/context.js";
import { DocsluiceError, detailOf, messageOf } from "../../core/errors.js";
import { sha256 } from "../../core/hash.js";
import { limitOf } from "../../core/limits.js";
import type { BlockInit, ImageInit, Picture } from "../../model/blocks.js";
import type { Reading } from "../../model/document.js";
import { addressOf, labelOf, liftPictures, type Mention } from "../../model/pictures.js";
import { chooseOcr } from "../ocr/choose.js";
import type { OcrChoice } from "../ocr/options.js";
import { withCaptions } from "./captions.js";
import { Describer, MAX_DESCRIBED_AT_ONCE } from "./describer.js";
import { type ImageFile, toImageFile } from "./image-file.js";
import { type ImageChoice, type ImageOptions, imageOptionsOf, TooManyPixels } from "./options.js";

/** 80 bits, which no two pictures share by chance. */
const NAME_LENGTH = 20;
/** Below this, OCR has read the texture of a photograph. */
const MIN_CONFIDENCE = 55;
const OCR_TYPES = new Set(["image/png", "image/jpeg", "image/tiff"]);

/** The pictures of one file, with the answers that they still wait for. */
export interface FilePictures {
  source: string;
  context: Context;
  count: number;
  describing: Set<Promise<unknown>>;
}

/** Saves, reads and describes the pictures of one parser's files. */
export class Gallery {
  readonly #options: ImageOptions;
  readonly #ocr: OcrChoice["ocr"];
  readonly #describer: Describer | undefined;

  constructor(options: ImageChoice & OcrChoice) {
    const images = imageOptionsOf(options);
    this.#options = images;
    this.#ocr = images.ocr && (options.ocr || true);
    this.#describer = images.describe && new Describer(images.describe.bind(images));
  }

  /**
   * Reads a reading's pictures, one at a time, while its file is still open. The descriptions come later: they are in
   * the blocks once `described` has resolved, to the warnings of those that failed.
   */
  async take(reading: Reading, file: FilePictures): Promise<{ described: Promise<Warning[]> }> {
    const mentions: Mention[] = [];
    reading.blocks = withCaptions(liftPictures(reading.blocks, mentions));
    const answers: Promise<Warning[]>[] = [];
    for (const image of imagesIn(reading.blocks)) {
      const { picture } = image;
      if (!picture) continue;
      image.picture = undefined;
      file.context.signal?.throwIfAborted();
      const name = nameInWarnings(image, ++file.count, reading);
      const blob = await this.#read(image, picture, name, file);
      if (!blob || !this.#describer) continue;
      const answer = addDescription(this.#describer, image, blob, name, file).finally(() =>
        file.describing.delete(answer),
      );
      answers.push(answer);
      if (file.describing.add(answer).size >= MAX_DESCRIBED_AT_ONCE) await Promise.race(file.describing);
    }
    for (const { image, spans, at } of mentions)
      if (image.path) spans[at] = { type: "link", url: addressOf(image.path), text: labelOf(image) };
    return { described: Promise.all(answers).then((warnings) => warnings.flat()) };
  }

  async #read(image: ImageInit, picture: Picture, name: string, file: FilePictures): Promise<Blob | undefined> {
    const { source, context } = file;
    image.description = picture.words;
    let found: ImageFile;
    try {
      found = await toImageFile(await picture.read());
    } catch (error) {
      context.signal?.throwIfAborted();
      const limit = error instanceof DocsluiceError ? limitOf(error) : undefined;
      if (limit === "maxExpandedBytes") throw error;
      const code = limit || error instanceof TooManyPixels ? "LIMIT_EXCEEDED" : "MALFORMED";
      context.warn(warning(code, source, `${name} was left out: ${reasonOf(error)}`));
      return undefined;
    }
    const { bytes, mimeType, extension } = found;
    const fileName = `${sha256(bytes).slice(0, NAME_LENGTH)}.${extension}`;
    if (this.#options.saveTo) image.path = await save(bytes, join(this.#options.saveTo, fileName));
    if (!(picture.isDrawn && picture.words))
      image.description = (await this.#recognize(found, name, file)) || picture.words;
    return Blob.fromData(bytes, { source: `${source}!/${fileName}`, path: fileName, contentType: mimeType });
  }

  async #recognize({ bytes, mimeType }: ImageFile, name: string, { source, context }: FilePictures): Promise<string> {
    const engine = await chooseOcr(this.#ocr);
    if (!engine) return "";
    if (!OCR_TYPES.has(mimeType)) {
      context.warn(warning("UNSUPPORTED_TYPE", source, `OCR cannot read ${name}, which is ${mimeType}.`));
      return "";
    }
    try {
      const { text, confidence = 100 } = await engine.recognize(bytes, { mimeType, signal: context.signal });
      return confidence >= MIN_CONFIDENCE ? text.trim() : "";
    } catch (error) {
      context.signal?.throwIfAborted();
      if (error instanceof DocsluiceError && ["MISSING_DEPENDENCY", "INVALID_OPTION"].includes(error.code)) throw error;
      context.warn(warning("MALFORMED", source, `OCR could not read ${name}: ${reasonOf(error)}`));
      return "";
    }
  }
}

async function addDescription(
  describer: Describer,
  image: ImageInit,
  blob: Blob,
  name: string,
  { source, context }: FilePictures,
): Promise<Warning[]> {
  const { alt, caption } = image;
  try {
    const words = await describer.describe(blob, { ...(alt && { alt }), ...(caption && { caption }) }, context.signal);
    image.description = [words.trim(), image.description].filter(Boolean).join("\n\n") || undefined;
    return [];
  } catch (error) {
    return [warning("DESCRIBE_FAILED", source, `images.describe failed for ${name}: ${reasonOf(error)}`)];
  }
}

/** Returns the path as a link has it. A file of that name has these bytes already. */
async function save(bytes: Uint8Array, path: string): Promise<string> {
  if (!existsSync(path)) await writeWhole(path, [bytes], { makesFolders: true, durable: false });
  return path.replaceAll(sep, "/");
}

const imagesIn = (blocks: readonly BlockInit[]): ImageInit[] =>
  blocks.flatMap((block) => (block.type === "quote" ? imagesIn(block.blocks) : block.type === "image" ? block : []));

function nameInWarnings({ locations }: ImageInit, number: number, { metadata }: Reading): string {
  const [place] = locations ?? [];
  if (place?.type === "page") return `a picture on page ${place.page}`;
  return metadata.slide_number ? `a picture on slide ${metadata.slide_number}` : `picture ${number}`;
}

const reasonOf = (error: unknown): string =>
  (error instanceof DocsluiceError ? detailOf(error) : messageOf(error)).replace(/\.?$/, ".");
