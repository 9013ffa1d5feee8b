import { expect, test } from "vitest";
import { TranscriptionParser } from "../../../src/parsers/transcription/transcription.js";
import { folderWith } from "../../support/files.js";
import { cutBlob, failure, load, loadAs } from "../../support/load.js";
import { mockEndpoint, type Received, refusal } from "../../support/openai.js";

const WAV = Buffer.concat([Buffer.from("RIFF\x24\0\0\0WAVEfmt \x10\0\0\0\x01\0\x01\0", "latin1"), Buffer.alloc(200)]);
const MP3 = Buffer.concat([Buffer.from([0xff, 0xfb, 0x90, 0x00]), Buffer.alloc(400)]);

async function formOf({ bytes, headers }: Received) {
  const form = await new Response(bytes, { headers: { "content-type": headers["content-type"]! } }).formData();
  return Object.fromEntries(form) as any;
}

test("a file becomes a document, and is sent whole again after a passing fault", async () => {
  const { baseUrl, requests } = await mockEndpoint((_, number) =>
    number === 0 ? refusal(503, "busy") : { body: { text: " Guten Tag. " } },
  );
  const parser = new TranscriptionParser({ baseUrl, apiKey: "k", language: "de" });
  const { documents } = await loadAs("private name.wav", WAV, { parsers: { "audio/*": parser } });
  expect(documents).toMatchObject([{ pageContent: "Guten Tag.", metadata: { file_name: "private name.wav" } }]);
  expect(requests[1]).toMatchObject({ url: "/v1/audio/transcriptions", headers: { authorization: "Bearer k" } });
  const { file, ...fields } = await formOf(requests[1]!);
  expect(fields).toEqual({ model: "whisper-1", language: "de", response_format: "json" });
  expect([file.name, Buffer.from(await file.arrayBuffer())]).toEqual(["audio.wav", WAV]);
});

test("the upload is named by what the bytes are", async () => {
  const { baseUrl, requests } = await mockEndpoint(() => ({ body: { text: "Hi" } }));
  await load(MP3, { parser: new TranscriptionParser({ baseUrl }) });
  expect((await formOf(requests[0]!)).file.name).toBe("audio.mp3");
});

test("segments become documents with their times, where the model gives them", async () => {
  const segments = [
    { start: 0, end: 1.5, text: " One." },
    { start: 1.5, end: 2, text: " " },
    { start: 2, end: 3, text: " Two." },
  ];
  const { baseUrl } = await mockEndpoint((_, number) => ({
    body: number === 0 ? { text: "One. Two.", language: "english", duration: 3, segments } : { text: "One. Two." },
  }));
  const parser = new TranscriptionParser({ baseUrl, segments: true });
  expect((await loadAs("a.wav", WAV, { parser })).documents).toMatchObject([
    { pageContent: "One.", metadata: { segment_index: 0, start_seconds: 0, end_seconds: 1.5, language: "english" } },
    { pageContent: "Two.", metadata: { segment_index: 1, start_seconds: 2, end_seconds: 3, duration_seconds: 3 } },
  ]);
  expect(await loadAs("a.wav", WAV, { parser })).toMatchObject({
    texts: ["One. Two."],
    warnings: [{ code: "NO_SEGMENTS" }],
  });
});

test("silence is a warning, and a refusal or an odd reply names the file", async () => {
  const answers = [{ body: { text: "" } }, refusal(400, "Invalid file format."), { body: {} }];
  const { baseUrl } = await mockEndpoint((_, number) => answers[number]);
  const transcribe = () => loadAs("a.wav", WAV, { parser: new TranscriptionParser({ baseUrl }) });
  expect(await transcribe()).toMatchObject({ documents: [], warnings: [{ code: "NO_TEXT" }] });
  expect((await failure(transcribe())).message).toMatch(/^a.wav: .*400: Invalid file format/);
  expect((await failure(transcribe())).message).toMatch(/^a.wav: .*without a transcript/);
});

test("nothing is sent that is too large, empty or not sound", async () => {
  const { baseUrl, requests } = await mockEndpoint(() => ({ body: { text: "Hi" } }));
  const parser = new TranscriptionParser({ baseUrl, maxUploadBytes: 100 });
  expect((await failure(loadAs("a.wav", WAV, { parser }))).code).toBe("LIMIT_EXCEEDED");
  expect((await failure(load(cutBlob("a.wav", WAV, [30]), { parser }))).code).toBe("LIMIT_EXCEEDED");
  expect((await failure(loadAs("a.wav", "", { parser }))).code).toBe("MALFORMED");
  expect((await load(folderWith({ "notes.txt": "private" }), { parser })).warnings).toMatchObject([
    { code: "UNSUPPORTED_TYPE" },
  ]);
  expect(requests).toEqual([]);
});

test("its version follows the settings that change the text, and not the key", () => {
  const versionOf = (options: object) =>
    new TranscriptionParser({ baseUrl: "http://127.0.0.1/v1", ...options }).version;
  expect(versionOf({ apiKey: "a" })).toBe(versionOf({ apiKey: "b" }));
  expect(versionOf({ model: "a" })).not.toBe(versionOf({ model: "b" }));
});
