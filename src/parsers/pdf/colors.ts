/** Colours are 0xRRGGBB. */

export const WHITE = 0xffffff;

const channel = (color: number, shift: number): number => (color >> shift) & 0xff;

/** The largest difference in red, green or blue, from 0 to 255. */
export function contrast(a: number, b: number): number {
  return Math.max(
    Math.abs(channel(a, 16) - channel(b, 16)),
    Math.abs(channel(a, 8) - channel(b, 8)),
    Math.abs(channel(a, 0) - channel(b, 0)),
  );
}

/** How a colour looks on white paper, at an opacity from 0 to 1. */
export function onPaper(color: number, opacity: number): number {
  if (opacity >= 1) return color;
  const mix = (shift: number): number => Math.round(0xff - (0xff - channel(color, shift)) * opacity) << shift;
  return mix(16) | mix(8) | mix(0);
}
