/** What laying out and joining text must know of writing systems. */

export const RIGHT_TO_LEFT = /[\u0590-\u065f\u066d-\u06ef\u06fa-\u08ff\ufb1d-\ufdff\ufe70-\ufefc]/;

/** Chinese and Japanese, with their punctuation. Korean has spaces between its words. */
export const UNSPACED = /[\u2e80-\u312f\u3190-\u9fff\uf900-\ufaff\ufe30-\ufe4f\uff00-\uff9f]/;

const FIRST_UNSPACED = 0x2e80;

export const isUnspacedAt = (text: string, at: number): boolean =>
  text.charCodeAt(at) >= FIRST_UNSPACED && UNSPACED.test(text.charAt(at));

/** The scripts of India and South-East Asia, which stack letters and signs into syllables. */
export const isSyllabic = (code: number): boolean =>
  (code >= 0x900 && code < 0x10a0) || (code >= 0x1780 && code < 0x1800);

/** Thai, Lao, Burmese and Khmer have spaces only between phrases, and wrap between any two words. */
export const wrapsWithoutSpace = (code: number): boolean => code >= 0xe00 && isSyllabic(code);
