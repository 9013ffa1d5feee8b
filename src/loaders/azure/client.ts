import type { DefaultAzureCredentialOptions } from "@azure/identity";
import type * as Sdk from "@azure/storage-blob";
import { agentFor, agentForSdk } from "../../core/network/agents.js";
import { hasProxySetting } from "../../core/network/proxy-choice.js";
import { needs } from "../../core/optional.js";
import { invalidOption } from "../../core/options.js";
import type { Address } from "../remote/address.js";
import type { AzureOptions } from "../remote/options.js";

/** The client for an address. The URI and the options come first, then the environment, then Azure's chain. */
export async function serviceClient(address: Address, options: AzureOptions): Promise<Sdk.BlobServiceClient> {
  if (options.client) {
    if (address.sasToken) throw invalidOption('A SAS token in the URI contradicts "client". Drop one of the two.');
    return checkAccount(options.client as Sdk.BlobServiceClient, address);
  }
  const sdk = await import("@azure/storage-blob").catch(needs("@azure/storage-blob", "Azure Blob Storage"));
  const connect = (url: string, credential?: Parameters<typeof Sdk.newPipeline>[0]) =>
    new sdk.BlobServiceClient(url, credential, pipelineFor(url, options));
  const { env } = process;
  const sasToken = address.sasToken ?? options.sasToken;
  const named = address.host?.split(".")[0] ?? options.account;

  const connectionString = options.connectionString ?? (options.endpoint ? "" : env.AZURE_STORAGE_CONNECTION_STRING);
  const connected = connectionString ? fromConnectionString(sdk, connectionString, options) : undefined;
  // The environment's connection string may be for another account than the one that was asked for.
  if (connected && (options.connectionString || !named || connected.accountName === named)) {
    checkAccount(connected, address);
    if (!sasToken && !options.anonymous) return connected;
    return connect(withToken(connected.url, sasToken));
  }

  const usual = env.AZURE_STORAGE_ACCOUNT || env.AZURE_STORAGE_ACCOUNT_NAME;
  const account = named ?? usual;
  const url = options.endpoint ?? `https://${address.host ?? hostOfAccount(account)}`;
  if (sasToken || options.anonymous) return connect(withToken(url, sasToken));
  if (new URL(url).searchParams.has("sig")) return connect(url);
  if (!usual || account === usual) {
    const key = env.AZURE_STORAGE_KEY || env.AZURE_STORAGE_ACCOUNT_KEY;
    const token = env.AZURE_STORAGE_SAS_TOKEN;
    if (key && account) return connect(url, new sdk.StorageSharedKeyCredential(account, key));
    if (token) return connect(withToken(url, token));
  }
  if (!/^https:/i.test(url)) {
    throw invalidOption(
      "An http:// Azure endpoint needs a key, a SAS token or anonymous, since a sign-in needs https.",
    );
  }
  const identity = await import("@azure/identity").catch(needs("@azure/identity", "Signing in to Azure"));
  return connect(url, new identity.DefaultAzureCredential(signInSettings(options)));
}

/** Retries are the shared reader's. The SDK's own choice of a proxy takes in loopback, so ours is put before it. */
function pipelineFor(url: string, options: AzureOptions): Sdk.StoragePipelineOptions {
  const agent = hasProxySetting(options) ? { agent: agentForSdk(new URL(url).protocol, options) } : {};
  return { retryOptions: { maxTries: 1 }, ...agent };
}

function signInSettings(options: AzureOptions): DefaultAzureCredentialOptions {
  if (!hasProxySetting(options)) return {};
  return {
    additionalPolicies: [
      {
        position: "perCall",
        policy: {
          name: "docsluiceProxy",
          sendRequest: (request, next) =>
            next(Object.assign(request, { agent: agentFor(new URL(request.url), options) })),
        },
      },
    ],
  };
}

function fromConnectionString(sdk: typeof Sdk, text: string, options: AzureOptions): Sdk.BlobServiceClient {
  try {
    const { url } = sdk.BlobServiceClient.fromConnectionString(text);
    return sdk.BlobServiceClient.fromConnectionString(text, pipelineFor(url, options));
  } catch {
    // The SDK's error may quote the key.
    throw invalidOption("The Azure connection string is not valid. Copy it again from the account's access keys.");
  }
}

function hostOfAccount(account: string | undefined): string {
  if (account && /^[a-z\d]+$/.test(account)) return `${account}.blob.core.windows.net`;
  throw invalidOption(
    account
      ? "An Azure account's name has only lower-case letters and digits."
      : "Name the Azure account: set AZURE_STORAGE_CONNECTION_STRING, AZURE_STORAGE_ACCOUNT or the account option.",
  );
}

function withToken(url: string, sasToken = ""): string {
  return Object.assign(new URL(url), { search: sasToken }).href;
}

/** A source that names one account must not be read from another. */
function checkAccount(client: Sdk.BlobServiceClient, { host }: Address): Sdk.BlobServiceClient {
  if (!host || !client.accountName || host.startsWith(`${client.accountName}.`)) return client;
  throw invalidOption(`The URI names ${host}, but the credentials are for the account ${client.accountName}.`);
}
