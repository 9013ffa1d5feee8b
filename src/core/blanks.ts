const CR = 0x0d;
const BLANK = /\s/;

/** Whether `trim` would remove the character. */
export function isBlank(code: number): boolean {
  if (code < 0xa0) return code === 0x20 || (code >= 0x09 && code <= CR);
  return (code <= 0x3000 || code === 0xfeff) && BLANK.test(String.fromCharCode(code));
}

/** The first position from `from` that is not blank, or `to`. */
export function skipBlank(text: string, from: number, to: number): number {
  let at = from;
  while (at < to && isBlank(text.charCodeAt(at))) at++;
  return at;
}

/** Where the text before `to` ends without its trailing blanks, but not before `from`. */
export function skipBlankBack(text: string, from: number, to: number): number {
  let at = to;
  while (at > from && isBlank(text.charCodeAt(at - 1))) at--;
  return at;
}
