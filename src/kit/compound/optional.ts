import { detailOf } from "../../core/errors.js";
import { isMalformed, type OfficeFile } from "../office/file.js";
import { explainOverrun } from "./damage.js";

/** Runs `read`, and gives what is wrong with the part to `report` if it is damaged. */
export function unlessDamaged<Result>(
  source: string,
  read: () => Result,
  report: (detail: string) => void,
): Result | undefined {
  try {
    return read();
  } catch (thrown) {
    const error = explainOverrun(thrown, source);
    if (!isMalformed(error)) throw error;
    report(detailOf(error));
    return undefined;
  }
}

/** For a part that the text can do without, such as its lists' numbers: if it is damaged, that is a warning. */
export function optionalPart<Result>(file: OfficeFile, what: string, read: () => Result): Result | undefined {
  return unlessDamaged(file.source, read, (detail) =>
    file.warn("MALFORMED", `${what} could not be read: the file ${detail}`),
  );
}
