import { existsSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";

const prose = (page: string): string => readFileSync(page, "utf8").replace(/^```.*?^```$/gms, "");

/** The anchors that GitHub gives a page's headings. */
function anchorsOf(page: string): string[] {
  const titles = prose(page).match(/(?<=^#+ ).*/gm) ?? [];
  return titles.map((title) =>
    title
      .toLowerCase()
      .replace(/[^\w -]/g, "")
      .replaceAll(" ", "-"),
  );
}

/** The page's links to files and headings of this repository that do not exist. */
export function brokenLinks(page: string): string[] {
  const links =
    prose(page)
      .replace(/`[^`\n]*`/g, "")
      .match(/(?<=\]\()(?!https?:)[^)]+/g) ?? [];
  return links.filter((link) => {
    const [path, anchor] = link.split("#");
    const target = path ? join(dirname(page), path) : page;
    return !existsSync(target) || (anchor !== undefined && !anchorsOf(target).includes(anchor));
  });
}
