import { readFile } from "node:fs/promises";
import { homedir } from "node:os";
import { join } from "node:path";

/** The region of the current AWS profile. The SDK can look for it too, but then goes on to the EC2 metadata service. */
export async function profileRegion(): Promise<string | undefined> {
  const { AWS_PROFILE, AWS_CONFIG_FILE, AWS_SHARED_CREDENTIALS_FILE } = process.env;
  const profile = AWS_PROFILE || "default";
  const read = (given: string | undefined, name: string): Promise<string> =>
    readFile(given?.replace(/^~(?=\/)/, homedir) || join(homedir(), ".aws", name), "utf8").catch(() => "");
  return (
    regionIn(await read(AWS_SHARED_CREDENTIALS_FILE, "credentials"), profile) ??
    regionIn(await read(AWS_CONFIG_FILE, "config"), profile)
  );
}

function regionIn(file: string, profile: string): string | undefined {
  let section: string | undefined;
  for (const line of file.split("\n")) {
    section = /^\s*\[\s*(?:profile\s+)?["']?([^\]"']*?)["']?\s*\]/.exec(line)?.[1] ?? section;
    const region = /^\s*region\s*=\s*([\w-]+)/.exec(line)?.[1];
    if (region && section === profile) return region;
  }
  return undefined;
}
