import { decodeHTMLStrict } from "entities";
import { collapse } from "../../core/text.js";

/** One line of what is said. */
export interface CueLine {
  text: string;
  speaker: string | undefined;
  /** Whether a dash says that someone else speaks. */
  isNewTurn: boolean;
  /** In the file, from 1. */
  line: number;
}

/** What is shown for a stretch of time, which is in seconds. */
export interface Cue {
  start: number;
  end: number;
  lines: CueLine[];
}

const TIME = "((?:\\d+:)?\\d\\d?:\\d\\d?(?:[.,:]\\d{1,3})?)";
const TIMING = new RegExp(`^\\s*${TIME}\\s*-{1,2}>\\s*${TIME}`);
/** WebVTT's blocks that are not speech. */
const ASIDE = /^(?:WEBVTT|NOTE|STYLE|REGION)(?:\s|$)/;
const VOICE = /<v(?:\.[^\s<>]*)?\s+([^<>]+)>/;
/** Only the tags that players know, so that `a < b` and `<name>` stay. */
const MARKUP = /<rt>[^<]*<\/rt>|<\/?(?:[biucv]|font|lang|ruby|rt)(?:[.\s][^<>]*)?>|<[\d:.]+>|\{\\[^{}]*\}/gi;
/** Meeting programs write "Ada King: " before each cue. */
const NAME = /^(\p{Lu}[\p{L}.'’-]*(?:,? [\p{Lu}\d(][\p{L}\d.'’()/-]*){0,4}): +/u;

/** The cues of a WebVTT or SRT file. Text between two cues goes with the first, so none is lost. */
export function readCues(text: string): { cues: Cue[]; preface: string } {
  const lines = text.split("\n");
  const isVtt = /^\s*WEBVTT/.test(text);
  const cues: Cue[] = [];
  const preface: string[] = [];
  let isAside = false;
  let voice: string | undefined;
  for (const [at, line] of lines.entries()) {
    const [, start, end] = TIMING.exec(line) ?? [];
    const startsBlock = (lines[at - 1] ?? "").trim() === "";
    if (startsBlock) isAside = isVtt && ASIDE.test(line) && !TIMING.test(lines[at - 2] ?? "");
    if (start && end) {
      cues.push({ start: secondsOf(start), end: secondsOf(end), lines: [] });
      [isAside, voice] = [false, undefined];
      continue;
    }
    const isId = TIMING.test(lines[at + 1] ?? "") && (/^\s*\d+\s*$/.test(line) || (isVtt && startsBlock));
    if (isAside || isId) continue;
    const cue = cues.at(-1);
    if (!cue) {
      preface.push(line);
      continue;
    }
    for (const part of line.split(/(?=<v[.\s])/)) {
      voice = VOICE.exec(part)?.[1] ?? voice;
      const said = cueLineOf(part, voice, at + 1);
      if (said.text !== "") cue.lines.push(said);
    }
  }
  return { cues, preface: preface.join("\n").trim() };
}

function cueLineOf(written: string, voice: string | undefined, line: number): CueLine {
  const plain = collapse(decodeHTMLStrict(written.replace(MARKUP, "")));
  const text = plain.replace(/^(?:[-–](?![\d-])|>>) ?/, "");
  const [named = "", name] = (voice ? undefined : NAME.exec(text)) ?? [];
  const speaker = voice ? collapse(decodeHTMLStrict(voice)) : name;
  return { text: text.slice(named.length), speaker, isNewTurn: text !== plain, line };
}

function secondsOf(time: string): number {
  const [, clock = time, fraction = "0"] = /^(\d+:\d+:\d+(?=[.,:])|\d+:\d+(?=[.,]))[.,:](\d+)$/.exec(time) ?? [];
  return Number(`${clock.split(":").reduce((sum, part) => sum * 60 + Number(part), 0)}.${fraction}`);
}
