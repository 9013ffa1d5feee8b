/** Such as "B7". */
export function cellName(column: number, line: number): string {
  let letters = "";
  for (let rest = column + 1; rest > 0; rest = Math.floor((rest - 1) / 26)) {
    letters = String.fromCharCode(65 + ((rest - 1) % 26)) + letters;
  }
  return letters + line;
}

/** The filled stretch of a row, such as "A7:F7". */
export function rowName(cells: string[], line: number): string {
  const [first, last] = [Math.max(0, cells.findIndex(Boolean)), Math.max(0, cells.findLastIndex(Boolean))];
  return first === last ? cellName(first, line) : `${cellName(first, line)}:${cellName(last, line)}`;
}
