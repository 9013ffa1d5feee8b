/** The type of a Word 2 file, or of a workbook that is only its records, as those before Excel 5 are. */
export function typeOfBareStream(head: Buffer): string | undefined {
  const start = head.toString("hex", 0, 8);
  if (start.startsWith("dba52d00")) return "application/msword";
  return /^09(?:00|02|04|08)(?:04|06|08|10)00.{4}(?:0500|1000|0001)/.test(start)
    ? "application/vnd.ms-excel"
    : undefined;
}
