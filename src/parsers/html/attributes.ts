import type { PageSource } from "./source.js";

/** Where an attribute stands in the page, and the next one of its tag. Few are ever read, so none is copied out. */
export class Attribute {
  next: Attribute | undefined;

  constructor(
    private readonly source: PageSource,
    private readonly nameStart: number,
    private readonly nameEnd: number,
    private readonly valueStart: number,
    private readonly valueEnd: number,
    /** Past any closing quote. */
    readonly end: number,
  ) {}

  get name(): string {
    return this.source.literal(this.nameStart, this.nameEnd).toLowerCase();
  }

  get value(): string {
    return this.source.attributeValue(this.valueStart, this.valueEnd);
  }

  isNamed(name: string): boolean {
    return this.nameEnd - this.nameStart === name.length && this.source.spells(this.nameStart, this.nameEnd, name);
  }
}

/** Of two attributes with one name, the first counts. */
export function attributeValue(first: Attribute | undefined, name: string): string | undefined {
  for (let attribute = first; attribute; attribute = attribute.next)
    if (attribute.isNamed(name)) return attribute.value;
  return undefined;
}

export function allAttributes(first: Attribute | undefined): Record<string, string> {
  const values: Record<string, string> = {};
  for (let attribute = first; attribute; attribute = attribute.next) values[attribute.name] ??= attribute.value;
  return values;
}

export function wholeNumber(text: string | undefined): number | undefined {
  if (text === undefined) return undefined;
  const number = Number.parseInt(text, 10);
  return Number.isFinite(number) ? number : undefined;
}
