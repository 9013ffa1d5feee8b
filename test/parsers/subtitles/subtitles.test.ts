import { expect, test } from "vitest";
import { locate } from "../../../src/index.js";
import { fixture } from "../../support/archives.js";
import { loadAs } from "../../support/load.js";

test("WebVTT is running text with speakers and times", async () => {
  const { documents, warnings } = await loadAs("a.vtt", fixture("briefing.vtt"), { structure: true });
  expect(documents).toMatchObject([
    {
      pageContent: "Ada: The lock is shut until May.\n\nBo: Boats & barges too?",
      metadata: { start_seconds: 1, end_seconds: 8 },
    },
    { pageContent: "Ada: All of them.", metadata: { start_seconds: 90, end_seconds: 92.25 } },
  ]);
  expect(locate(documents[0]!, "barges")).toMatchObject([{ type: "lines", start: 14, end: 14 }]);
  expect(warnings).toEqual([]);
});

const srt = (...cues: string[]) =>
  cues.map((text, at) => `${at + 1}\r\n00:00:0${at},000 --> 00:00:0${at + 1},000\r\n${text}\r\n`).join("\r\n");

test.each([
  ["a number that is spoken", srt("It costs", "40", "euros."), "It costs 40 euros."],
  ["dashes for two speakers", srt("- Ready?\r\n- Yes."), "Ready?\n\nYes."],
  ["names and styles", srt("Ada King: {\\an8}<b>Open</b> it,", "Ada King: if a < b."), "Ada King: Open it, if a < b."],
  ["captions that roll up", srt("one two", "one two\r\nthree", "three\r\nfour"), "one two three four"],
  ["Chinese", srt("船闸已经", "关闭。"), "船闸已经关闭。"],
  ["Chinese that breaks at a comma", srt("船闸已经关闭，", "请等候。"), "船闸已经关闭，请等候。"],
])("SRT with %s", async (_, content, text) => {
  expect((await loadAs("a.srt", content)).texts).toEqual([text]);
});

test("a file without cues keeps its text", async () => {
  expect((await loadAs("a.srt", "Only a note.")).texts).toEqual(["Only a note."]);
});
