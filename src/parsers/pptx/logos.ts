import { isMalformed } from "../../kit/office/file.js";
import type { Package } from "../../kit/office/package.js";
import { Relationships } from "../../kit/office/relationships.js";

/** A logo is often left off the title slide and the last. Two slides that share a picture show nothing. */
const MIN_SHARE = 0.8;
const MIN_SLIDES = 3;

/** The pictures that were pasted on nearly every slide, and not once on the master. */
export async function findLogos(file: Package, deck: Relationships): Promise<Set<string>> {
  const slides = deck.parts("slide");
  const counts = new Map<string, number>();
  for (const slide of slides) {
    try {
      for (const path of (await Relationships.of(file, slide)).parts("image"))
        counts.set(path, (counts.get(path) ?? 0) + 1);
    } catch (error) {
      // It is reported when the slide is read.
      if (!isMalformed(error)) throw error;
    }
  }
  const least = Math.max(MIN_SLIDES, slides.length * MIN_SHARE);
  return new Set([...counts].filter(([, count]) => count >= least).map(([path]) => path));
}
