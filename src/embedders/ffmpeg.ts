import { spawn } from "node:child_process";
import { mkdtemp, open, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import type { Blob } from "../blob/blob.js";
import type { Context } from "../core/context.js";
import { DocsluiceError, messageOf } from "../core/errors.js";
import { limitExceeded } from "../core/limits.js";
import { type Rules, rule } from "../core/options.js";
import { startTimer } from "../core/timer.js";

export interface FfmpegOptions {
  /** The program that decodes video and sound. Default: `ffmpeg`, on the PATH. */
  ffmpegPath?: string;
  /** How long ffmpeg may take over one file. Default: 5 minutes. */
  timeoutMs?: number;
}

export const FFMPEG_RULES: Rules<FfmpegOptions> = { ffmpegPath: rule.string(), timeoutMs: rule.integer(1) };

/** Formats that hold their own media. Playlists and scripts (hls, dash, concat) name other files, and are left out. */
const CONTAINERS =
  "mov,matroska,avi,flv,asf,mpeg,mpegts,mpegvideo,m4v,h264,hevc,ivf,mxf,dv,rm,yuv4mpegpipe,gif,apng,bmp_pipe," +
  "ogg,wav,w64,aiff,au,caf,mp3,aac,ac3,eac3,flac,amr,ape,wv";
/** A frame of 8K video has half as many. */
const MAX_PIXELS = 2 ** 26;
const INPUT = "input";
const KEPT_LOG_LENGTH = 2000;

interface Decoding {
  /** What the file must have, for a message: "video" or "audio". */
  track: string;
  inputArguments?: string[];
  /** They must make ffmpeg write pieces of `pieceBytes`, of which the last may be short. */
  outputArguments: string[];
  pieceBytes: number;
  maxPieces: number;
}

/** Decodes a blob, and gives pieces from evenly across the output. ffmpeg sees a copy, alone in a new folder. */
export async function decodePieces(
  blob: Blob,
  decoding: Decoding,
  context: Context,
  options: FfmpegOptions,
): Promise<Buffer[]> {
  const folder = await mkdtemp(join(tmpdir(), "docsluice-"));
  try {
    await copyTo(join(folder, INPUT), blob, context);
    return await runFfmpeg(folder, blob.source, decoding, context.signal, options);
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}

/** A pipe would not do: most MP4 files keep their index at the end. */
async function copyTo(path: string, blob: Blob, { signal, limits }: Context): Promise<void> {
  const file = await open(path, "wx");
  try {
    let size = 0;
    for await (const chunk of blob.stream({ signal })) {
      size += chunk.length;
      if (Math.max(size, blob.size ?? 0) > limits.maxBlobBytes) {
        throw limitExceeded(blob.source, "its size in bytes", "maxBlobBytes", limits);
      }
      await file.appendFile(chunk);
    }
  } finally {
    await file.close();
  }
}

async function runFfmpeg(
  folder: string,
  source: string,
  decoding: Decoding,
  signal: AbortSignal | undefined,
  { ffmpegPath = "ffmpeg", timeoutMs = 300_000 }: FfmpegOptions,
): Promise<Buffer[]> {
  signal?.throwIfAborted();
  const args = [
    ["-nostdin", "-loglevel", "error", "-protocol_whitelist", "file", "-format_whitelist", CONTAINERS],
    decoding.track === "video" ? ["-max_pixels", String(MAX_PIXELS)] : [],
    decoding.inputArguments ?? [],
    ["-i", INPUT, ...decoding.outputArguments, "pipe:1"],
  ].flat();
  const { PATH, LD_LIBRARY_PATH, SystemRoot } = process.env;
  const child = spawn(/[\\/]/.test(ffmpegPath) ? resolve(ffmpegPath) : ffmpegPath, args, {
    cwd: folder,
    env: { PATH, LD_LIBRARY_PATH, SystemRoot },
    stdio: ["ignore", "pipe", "pipe"],
  });

  const pieces = new EvenPieces(decoding.pieceBytes, decoding.maxPieces);
  let log = "";
  child.stdout.on("data", (chunk: Buffer) => pieces.write(chunk));
  child.stderr.setEncoding("utf8").on("data", (text: string) => {
    log = (log + text).slice(0, KEPT_LOG_LENGTH);
  });
  const kill = (): void => {
    child.kill("SIGKILL");
    // A wrapper script's own child may live on, and hold the pipes open.
    child.stdout.destroy();
    child.stderr.destroy();
  };
  const timer = startTimer(kill, timeoutMs);
  signal?.addEventListener("abort", kill);
  try {
    const status = await new Promise((done, fail) =>
      child.on("close", done).on("error", (cause) => fail(notStarted(cause))),
    );
    signal?.throwIfAborted();
    if (status === 0 && !child.killed) return pieces.finish();
    if (child.killed) {
      throw new DocsluiceError("TIMEOUT", `ffmpeg took over ${timeoutMs} ms. Raise timeoutMs to embed it.`, { source });
    }
    if (status === null) throw new DocsluiceError("CRASHED", `ffmpeg ended on ${child.signalCode}.`, { source });
    throw refusal(log, decoding.track, source);
  } finally {
    clearTimeout(timer);
    signal?.removeEventListener("abort", kill);
  }
}

function notStarted(cause: unknown): DocsluiceError {
  const detail = `Video and audio need ffmpeg, which did not start (${messageOf(cause)}). Run: apt-get install ffmpeg, or brew install ffmpeg`;
  return new DocsluiceError("MISSING_DEPENDENCY", detail, { cause });
}

function refusal(log: string, track: string, source: string): DocsluiceError {
  if (log.includes("not on whitelist")) {
    const detail = "is not in a format that holds its own video or audio. Playlists are not followed.";
    return new DocsluiceError("UNSUPPORTED_TYPE", detail, { source });
  }
  if (log.includes("matches no streams")) return new DocsluiceError("MALFORMED", `has no ${track} track.`, { source });
  const reason = (log.split("\n", 1)[0] ?? "").replace(/^\[[^\]]*\] |^input: /, "").trim();
  return new DocsluiceError("MALFORMED", `ffmpeg could not read it as ${track}: ${reason}`, { source });
}

/** Cuts a stream of unknown length into pieces, and keeps every nth, where n doubles whenever too many are held. */
export class EvenPieces {
  #kept: Buffer[] = [];
  #stride = 1;
  #seen = 0;
  #filled = 0;

  constructor(
    private readonly pieceBytes: number,
    private readonly maxPieces: number,
  ) {}

  write(chunk: Buffer): void {
    for (let at = 0; at < chunk.length; ) {
      if (this.#filled === 0) this.#startPiece();
      const length = Math.min(chunk.length - at, this.pieceBytes - this.#filled);
      if (this.#isKept) chunk.copy(this.#kept.at(-1) as Buffer, this.#filled, at, at + length);
      at += length;
      this.#filled = (this.#filled + length) % this.pieceBytes;
      if (this.#filled === 0) this.#seen++;
    }
  }

  finish(): Buffer[] {
    if (this.#filled === 0 || !this.#isKept) return this.#kept;
    return this.#kept.with(-1, (this.#kept.at(-1) as Buffer).subarray(0, this.#filled));
  }

  get #isKept(): boolean {
    return this.#seen % this.#stride === 0;
  }

  #startPiece(): void {
    if (this.#isKept && this.#kept.length === this.maxPieces) {
      this.#kept = this.#kept.filter((_, at) => at % 2 === 0);
      this.#stride *= 2;
    }
    if (this.#isKept) this.#kept.push(Buffer.alloc(this.pieceBytes));
  }
}
