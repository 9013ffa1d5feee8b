import { subscribe, unsubscribe } from "node:diagnostics_channel";
import { readFile } from "node:fs/promises";
import { dirname } from "node:path";
import type { Worker as Thread } from "node:worker_threads";
import { gunzipSync } from "node:zlib";
import type Tesseract from "tesseract.js";
import { DocsluiceError, messageOf } from "../../core/errors.js";
import { needs } from "../../core/optional.js";
import { findLanguages, type OcrLanguage } from "./languages.js";
import type { OcrOptions } from "./options.js";

/** An idle thread holds over 100 MB, and takes about a second to start again. */
const IDLE_MS = 10_000;

/** A tesseract.js thread that starts on demand, takes one job at a time, and holds the process only while it works. */
export class TesseractWorker {
  readonly #options: OcrOptions;
  #thread: Thread | undefined;
  #worker: Tesseract.Worker | undefined;
  #queue: Promise<unknown> = Promise.resolve();
  #idle: NodeJS.Timeout | undefined;
  /** Ends the job in hand. tesseract.js leaves its promises open when its thread fails. */
  #interrupt: (reason: unknown) => void = () => {};

  constructor(options: OcrOptions) {
    this.#options = options;
  }

  run<Result>(job: (worker: Tesseract.Worker) => Promise<Result>, signal?: AbortSignal): Promise<Result> {
    const result = this.#queue.then(() => this.#run(job, signal));
    this.#queue = result.catch(() => {});
    return result;
  }

  async #run<Result>(job: (worker: Tesseract.Worker) => Promise<Result>, signal?: AbortSignal): Promise<Result> {
    const setup = this.#worker ? undefined : await this.#load();
    signal?.throwIfAborted();
    clearTimeout(this.#idle);
    const interrupted = new Promise<never>((_, reject) => {
      this.#interrupt = reject;
    });
    const abort = (): void => this.#interrupt(signal?.reason);
    signal?.addEventListener("abort", abort);
    this.#thread?.ref();
    try {
      if (setup) {
        this.#worker = await Promise.race([this.#start(...setup), interrupted]).catch((cause) => {
          signal?.throwIfAborted();
          const files = setup[1].map(({ file }) => file).join(", ");
          throw new DocsluiceError("MISSING_DEPENDENCY", `OCR could not start with ${files}: ${messageOf(cause)}`, {
            cause,
          });
        });
      }
      const result = await Promise.race([job(this.#worker as Tesseract.Worker), interrupted]);
      this.#thread?.unref();
      this.#idle = setTimeout(() => this.#stop(), IDLE_MS).unref();
      return result;
    } catch (error) {
      this.#stop();
      throw error;
    } finally {
      signal?.removeEventListener("abort", abort);
    }
  }

  async #load(): Promise<[typeof Tesseract, OcrLanguage[]]> {
    const module = await import("tesseract.js").catch(needs("tesseract.js @tesseract.js-data/eng", "OCR"));
    return [module.default, await findLanguages(this.#options)];
  }

  async #start(tesseract: typeof Tesseract, languages: OcrLanguage[]): Promise<Tesseract.Worker> {
    const [{ code, file }, ...others] = languages as [OcrLanguage, ...OcrLanguage[]];
    // tesseract.js hands its thread over only after a good start, and after a bad one it would run for ever.
    const adopt = (message: unknown): void => this.#adopt((message as { worker: Thread }).worker);
    subscribe("worker_threads", adopt);
    const starting = tesseract.createWorker(
      code,
      tesseract.OEM.LSTM_ONLY,
      {
        langPath: dirname(file),
        gzip: file.endsWith(".gz"),
        cacheMethod: "none",
        errorHandler: (error) => this.#fail(error),
      },
      QUIET,
    );
    unsubscribe("worker_threads", adopt);
    const worker = await starting;
    // It takes one folder, and each language's package is a folder of its own.
    for (const other of others) {
      const data = await readFile(other.file);
      await worker.FS("writeFile", [`${other.code}.traineddata`, other.file.endsWith(".gz") ? gunzipSync(data) : data]);
    }
    if (others.length > 0) {
      const config = `${QUIET}tessedit_load_sublangs ${others.map((other) => other.code).join("+")}\n`;
      await worker.reinitialize(code, tesseract.OEM.LSTM_ONLY, config);
    }
    await worker.setParameters({ tessedit_pageseg_mode: tesseract.PSM.AUTO });
    return worker;
  }

  #adopt(thread: Thread): void {
    this.#thread = thread;
    // Its image libraries print what the error says anyway.
    thread.stderr.unpipe().resume();
    const fail = (reason: unknown): void => {
      if (this.#thread === thread) this.#fail(reason);
    };
    thread.on("error", fail).on("exit", () => fail(new Error("the OCR thread stopped")));
  }

  #fail(reason: unknown): void {
    this.#interrupt(reason);
    this.#stop();
  }

  #stop(): void {
    // After a failed start tesseract.js answers twice, and throws at the second answer.
    void this.#thread?.removeAllListeners("message").terminate();
    this.#thread = undefined;
    this.#worker = undefined;
  }
}

/** Sends Tesseract's chatter to the null device of its own in-memory file system. */
const QUIET = "debug_file /dev/null\n";
