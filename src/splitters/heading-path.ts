import { graphemeStart } from "./characters.js";

export interface OpenHeading {
  level: number;
  title: string;
}

/** A title is repeated in each chunk below it, so its length is bounded. */
const MAX_TITLE = 500;

/** The headings whose sections are open, from the outermost. A list that was given out never changes. */
export class HeadingPath {
  headings: readonly OpenHeading[] = [];

  enter(level: number, title: string): readonly OpenHeading[] {
    const heading = { level, title: title.slice(0, graphemeStart(title, 0, MAX_TITLE)) };
    this.headings = [...this.headings.filter((open) => open.level < level), heading];
    return this.headings;
  }
}

export const titlesOf = (headings: readonly OpenHeading[]): string[] =>
  headings.map(({ title }) => title).filter((title) => title !== "");
