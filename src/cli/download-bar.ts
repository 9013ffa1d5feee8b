import { printableName } from "../core/text.js";
import type { DownloadProgress } from "../embedders/transformers/download.js";
import type { Reporter } from "./reporter.js";

const BAR_WIDTH = 24;
/** A model's settings and tokenizer come too fast to be worth a line in a log. */
const NOTED_BYTES = 5e6;

const megabytes = (bytes: number): string => (bytes / 1e6).toFixed(1);

/** Shows a model's download as a bar on a terminal, and elsewhere as one line for each large file. */
export function downloadBar(reporter: Reporter): (progress: DownloadProgress) => void {
  const noted = new Set<string>();
  return (progress) => {
    const { file, loadedBytes, totalBytes } = progress;
    if (reporter.showsProgress) reporter.draw(() => describeDownload(progress), loadedBytes === totalBytes);
    else if ((totalBytes ?? loadedBytes) >= NOTED_BYTES && !noted.has(file)) {
      noted.add(file);
      reporter.note(`downloading ${file}${totalBytes ? ` (${megabytes(totalBytes)} MB)` : ""}`);
    }
  };
}

function describeDownload({ file, loadedBytes, totalBytes }: DownloadProgress): string {
  if (!totalBytes) return `downloading ${printableName(file)} ${megabytes(loadedBytes)} MB`;
  const bar = "#".repeat(Math.floor(BAR_WIDTH * Math.min(1, loadedBytes / totalBytes))).padEnd(BAR_WIDTH, "-");
  return `downloading ${printableName(file)} [${bar}] ${megabytes(loadedBytes)}/${megabytes(totalBytes)} MB`;
}
