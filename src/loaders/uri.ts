/** What Hadoop, Spark and fsspec call the stores, and our scheme for each. */
const SCHEME_ALIASES = new Map([
  ...["s3a", "s3n"].map((alias) => [alias, "s3"] as const),
  ...["azure", "abfs", "abfss", "wasb", "wasbs"].map((alias) => [alias, "az"] as const),
  ["gcs", "gs"],
]);

const SCHEME = /^([a-z][a-z\d+.-]+):\/\//i;
const AZURE_CLOUD = String.raw`core\.(?:windows\.net|chinacloudapi\.cn|usgovcloudapi\.net)`;
/** Tokens are sent to this host, so it must be one of Azure's own. */
export const AZURE_HOST = new RegExp(String.raw`^[a-z\d]+\.blob\.${AZURE_CLOUD}$`);
/** Hadoop's way of naming a container. The Data Lake host has the same files as the Blob host. */
const CONTAINER_AT_ACCOUNT = new RegExp(
  String.raw`^az://([\w$-]+)@([a-z\d]+)\.(?:blob|dfs)\.(${AZURE_CLOUD})(?=[/?]|$)`,
);

/** A URI's scheme in lower case, and by our name for it. That of a path is `file`. */
export function schemeOf(location: string | URL): string {
  const scheme = SCHEME.exec(String(location))?.[1]?.toLowerCase() ?? "file";
  return SCHEME_ALIASES.get(scheme) ?? scheme;
}

/** A store's URI in our own spelling. */
export function plainUri(uri: string): string {
  return uri.replace(SCHEME, `${schemeOf(uri)}://`).replace(CONTAINER_AT_ACCOUNT, "az://$2.blob.$3/$1");
}

/**
 * The `az://` URL for the signed https address of an Azure container, or of a folder or glob in one.
 * The address of one blob is a web address like any other.
 */
export function containerUrl(location: string | URL): URL | undefined {
  if (schemeOf(location) !== "https" || !URL.canParse(String(location))) return undefined;
  const { host, pathname, search, searchParams: query } = new URL(location);
  const blobHost = host.replace(".dfs.", ".blob.");
  if (!AZURE_HOST.test(blobHost) || !query.has("sig") || query.has("comp") || query.get("sr")?.startsWith("b")) {
    return undefined;
  }
  const depth = pathname.split("/").length - 2;
  const isFolder =
    depth === 0 || pathname.endsWith("/") || (query.get("sr") === "d" && query.get("sdd") === `${depth}`);
  return isFolder || pathname.includes("*") ? new URL(`az://${blobHost}${pathname}${search}`) : undefined;
}
