export const OOXML = "application/vnd.openxmlformats-officedocument";
export const ODF = "application/vnd.oasis.opendocument";
export const withMacros = (program: string, kinds: string[]): string[] =>
  kinds.map((kind) => `application/vnd.ms-${program}.${kind}.macroenabled.12`);
