export const p = (text: string) => `<text:p>${text}</text:p>`;
export const cell = (text: string, more = "") => `<table:table-cell ${more}>${text && p(text)}</table:table-cell>`;
export const row = (cells: string, repeats = 1) =>
  `<table:table-row table:number-rows-repeated="${repeats}">${cells}</table:table-row>`;
export const header = row(cell("a") + cell("b"));
