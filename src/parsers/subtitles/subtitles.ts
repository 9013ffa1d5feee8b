import type { Blob } from "../../blob/blob.js";
import { type Context, warning } from "../../core/context.js";
import { UNSPACED } from "../../core/scripts.js";
import type { BlockInit } from "../../model/blocks.js";
import type { Reading } from "../../model/document.js";
import { linesFrom, plainReading, verbatim } from "../../model/verbatim.js";
import { readText } from "../text/text.js";
import { type Cue, type CueLine, readCues } from "./cues.js";

/** A passage ends with the first sentence after the shorter time. Automatic captions have no stops, hence the longer. */
const PASSAGE_SECONDS = { least: 60, most: 120 };
/** A silence of this length after a sentence starts a paragraph. */
const PAUSE_SECONDS = 4;
/** Captions roll up if more than one in this many repeat a line. Speech itself repeats far fewer. */
const ROLLING_ONE_IN = 3;
const SENTENCE_END = /[.!?。！？…♪\])]["'”’]?$/;

interface Turn {
  speaker: string | undefined;
  lines: CueLine[];
}

/** Reads WebVTT and SRT as passages of running text, each with its times. */
export async function* parseSubtitles(blob: Blob, context: Context): AsyncGenerator<Reading> {
  const file = await readText(blob, context);
  if (!file) return;
  const { cues, preface } = readCues(file.text);
  const spoken = withoutRolling(cues).filter(({ lines }) => lines.length > 0);
  if (preface) yield plainReading(preface, { ...file.metadata }, context, cues.length === 0 ? linesFrom(1) : undefined);
  else if (spoken.length === 0) context.warn(warning("NO_TEXT", blob.source, "it holds no subtitles."));
  for (const passage of passagesOf(spoken)) {
    const times = {
      start_seconds: passage.reduce((least, { start }) => Math.min(least, start), Infinity),
      end_seconds: passage.reduce((most, { end }) => Math.max(most, end), 0),
    };
    const blocks = turnsOf(passage).map((turn) => turnBlock(turn, context));
    yield { blocks, metadata: { ...file.metadata, ...times }, format: "text" };
  }
}

/** Automatic captions roll up: each cue starts with the line that the one before ended with. */
function withoutRolling(cues: Cue[]): Cue[] {
  const repeats = cues.map(({ lines }, at) => lines.length > 0 && lines[0]?.text === cues[at - 1]?.lines.at(-1)?.text);
  const rolls =
    repeats.filter(Boolean).length * ROLLING_ONE_IN > cues.length &&
    cues.some((cue, at) => repeats[at] && cue.lines[1]);
  return rolls ? cues.map((cue, at) => (repeats[at] ? { ...cue, lines: cue.lines.slice(1) } : cue)) : cues;
}

const endsSentence = (cue: Cue): boolean => SENTENCE_END.test(cue.lines.at(-1)?.text ?? "");

function* passagesOf(cues: Cue[]): Generator<Cue[]> {
  let first = 0;
  for (const [at, cue] of cues.entries()) {
    const seconds = (cues[at + 1]?.start ?? Infinity) - (cues[first] as Cue).start;
    if (seconds < (endsSentence(cue) ? PASSAGE_SECONDS.least : PASSAGE_SECONDS.most)) continue;
    yield cues.slice(first, at + 1);
    first = at + 1;
  }
}

function turnsOf(cues: Cue[]): Turn[] {
  const turns: Turn[] = [];
  cues.forEach((cue, at) => {
    const last = cues[at - 1];
    const isAfterPause = last !== undefined && endsSentence(last) && cue.start - last.end >= PAUSE_SECONDS;
    for (const line of cue.lines) {
      const turn = turns.at(-1);
      const isFirst = line === cue.lines[0];
      // Who says a new sentence without a name is not known.
      const goesOn = !line.isNewTurn && !(isFirst && last && endsSentence(last));
      const speaker = line.speaker ?? (goesOn ? turn?.speaker : undefined);
      if (turn && speaker === turn.speaker && !line.isNewTurn && !(isFirst && isAfterPause)) turn.lines.push(line);
      else turns.push({ speaker, lines: [line] });
    }
  });
  return turns;
}

function turnBlock({ speaker, lines }: Turn, { structure }: Context): BlockInit {
  const pieces = lines.map(({ text }, at) => {
    const isJoined = at === 0 || (UNSPACED.test(text.charAt(0)) && UNSPACED.test(lines[at - 1]?.text.slice(-1) ?? ""));
    return isJoined ? text : ` ${text}`;
  });
  return verbatim(
    (speaker ? `${speaker}: ` : "") + pieces.join(""),
    structure ? lines.map(({ text, line }) => ({ type: "lines", start: line, end: line, text })) : undefined,
  );
}
