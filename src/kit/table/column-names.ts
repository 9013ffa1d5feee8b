/** The name of each column. A blank one becomes `column_3`, and a repeated one `name_2`. */
export class ColumnNames {
  readonly #names: string[] = [];
  readonly #taken: Set<string>;

  constructor(header: string[]) {
    const wanted = header.map((cell) => cell.replace(/\s+/g, " "));
    this.#taken = new Set(wanted);
    const uses = new Map<string, number>();
    for (const name of wanted) {
      const count = (uses.get(name) ?? 0) + 1;
      uses.set(name, count);
      if (name === "") this.#add(`column_${this.#names.length + 1}`);
      else if (count > 1) this.#add(`${name}_${count}`);
      else this.#names.push(name);
    }
  }

  /** The names so far. */
  get all(): readonly string[] {
    return this.#names;
  }

  at(column: number): string {
    while (this.#names.length <= column) this.#add(`column_${this.#names.length + 1}`);
    return this.#names[column] as string;
  }

  #add(madeUp: string): void {
    let name = madeUp;
    while (this.#taken.has(name)) name += "_";
    this.#taken.add(name);
    this.#names.push(name);
  }
}
