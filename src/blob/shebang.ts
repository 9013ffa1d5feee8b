const TYPES_BY_INTERPRETER: Readonly<Record<string, readonly string[]>> = {
  "text/x-python": ["python", "pypy", "uv"],
  "text/javascript": ["node", "nodejs", "bun"],
  "text/x-typescript": ["tsx", "ts-node", "deno"],
  "text/x-shellscript": ["sh", "bash", "dash", "ash", "ksh", "zsh"],
  "text/x-perl": ["perl"],
  "text/x-ruby": ["ruby"],
  "text/x-php": ["php"],
  "text/x-lua": ["lua", "luajit"],
  "text/x-elixir": ["elixir"],
  "text/x-scala": ["scala"],
  "text/x-kotlin": ["kotlin"],
};

/** The program that a script's first line names, without its version: `#!/usr/bin/env -S python3.12 -u` gives "python". */
export function interpreterOf(text: string): string | undefined {
  const words = /^\uFEFF?#!(.{0,255})/.exec(text)?.[1]?.trim().split(/\s+/) ?? [];
  const programs = words.filter((word) => !/^-|=/.test(word)).map((path) => path.slice(path.lastIndexOf("/") + 1));
  return programs.find((name) => name !== "env" && name !== "npx")?.replace(/[\d.]+$/, "");
}

export function typeOfShebang(text: string): string | undefined {
  const interpreter = interpreterOf(text) ?? "";
  return Object.entries(TYPES_BY_INTERPRETER).find(([, names]) => names.includes(interpreter))?.[0];
}
