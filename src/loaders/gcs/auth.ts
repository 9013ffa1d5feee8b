import { codeOf } from "../../core/errors.js";
import { agentFor } from "../../core/network/agents.js";
import { hasProxySetting } from "../../core/network/proxy-choice.js";
import { needs } from "../../core/optional.js";
import { invalidOption } from "../../core/options.js";
import { noCredentials } from "../remote/failures.js";
import { type GcsOptions, isWebUrl } from "../remote/options.js";

const GOOGLE = "https://storage.googleapis.com";
const READ_ONLY = "https://www.googleapis.com/auth/devstorage.read_only";
const CREDENTIALS_ADVICE =
  "Run gcloud auth application-default login, set GOOGLE_APPLICATION_CREDENTIALS, or set anonymous for a public bucket.";

/** What we use of a `GoogleAuth`, and of the `JWT` client of a service account. */
interface Signer {
  getRequestHeaders(): Promise<object>;
  getClient?(): Promise<Signer>;
  createScoped?(scopes: string): Signer;
  scopes?: string | string[];
  defaultScopes?: string | string[];
  apiKey?: string | null;
}

/** The root of the JSON API, without a closing slash. */
export function apiRoot({ endpoint }: GcsOptions): string {
  const given = endpoint ?? (process.env.STORAGE_EMULATOR_HOST || GOOGLE);
  const url = given.includes("://") ? given : `http://${given}`;
  if (!isWebUrl(url)) throw invalidOption("STORAGE_EMULATOR_HOST must be a host and port, or a URL.");
  const { origin, pathname } = new URL(url);
  return `${origin}${pathname.replace(/\/(?:storage\/v1\/?)?$/, "")}/storage/v1`;
}

/** Gives the headers that authorize a request. The library keeps its token until that expires. */
export async function authorizer(root: string, options: GcsOptions): Promise<() => Promise<Record<string, string>>> {
  const client = options.client ?? (await defaultClient(root, options));
  let signer: Signer | undefined;
  return async () => {
    try {
      signer ??= client && (await withScope(client));
      // Version 9 of the library gives an object, and version 10 a Headers.
      return Object.fromEntries(new Headers((await signer?.getRequestHeaders()) as Record<string, string>));
    } catch (failure) {
      const status = (failure as { response?: { status?: number } }).response?.status ?? 0;
      const isPassing = status >= 500 || /^E(?:CONN|TIMEDOUT|AI_AGAIN)/.test(codeOf(failure) ?? "");
      throw isPassing ? failure : noCredentials(failure, CREDENTIALS_ADVICE);
    }
  };
}

/** A service account without scopes signs nothing, or is refused. The caller's client is copied, not changed. */
async function withScope(client: Signer): Promise<Signer> {
  const inner = (await client.getClient?.()) ?? client;
  if (!inner.createScoped || inner.apiKey || inner.scopes?.length || inner.defaultScopes?.length) return client;
  return inner.createScoped(READ_ONLY);
}

async function defaultClient(root: string, options: GcsOptions): Promise<GcsOptions["client"]> {
  const { anonymous, credentials } = options;
  // A token that was not given for this server, such as an emulator, is not sent to it.
  const isGoogle = /^https:\/\/[^/]+\.googleapis\.com\//.test(root);
  if (anonymous || !(isGoogle || credentials)) return undefined;
  const library = await import("google-auth-library").catch(needs("google-auth-library", "Signing in to Google Cloud"));
  const transporterOptions = { agent: (url: URL) => agentFor(new URL(url.href), options) };
  const clientOptions = hasProxySetting(options) ? { transporterOptions } : undefined;
  return new library.GoogleAuth({ credentials, scopes: READ_ONLY, clientOptions });
}
