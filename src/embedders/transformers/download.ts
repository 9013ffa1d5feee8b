import { AsyncLocalStorage } from "node:async_hooks";
import { DocsluiceError, messageOf } from "../../core/errors.js";
import { adviceOnTrust } from "../../core/network/certificates.js";
import { hasProxySetting } from "../../core/network/proxy-choice.js";
import type { ProxyOptions } from "../../core/network/proxy-option.js";
import { MAX_REDIRECTS, REDIRECT_STATUSES, type Reply, requestRaw } from "../../core/network/request.js";

export interface DownloadOptions extends ProxyOptions {
  /** Is called as each of the model's files is downloaded, and not for one that is already on disk. */
  onDownload?: (progress: DownloadProgress) => void;
}

export interface DownloadProgress {
  /** Such as `model.onnx`. */
  file: string;
  loadedBytes: number;
  totalBytes?: number;
}

type Fetch = (url: string | URL, init?: RequestInit) => Promise<Response>;

/** The library's settings, which the whole process shares. */
export interface HubSettings {
  fetch: Fetch;
}

/** As long as `fetch` bears with a silent server. */
const IDLE_TIMEOUT_MS = 300_000;
const KEPT_HEADERS = ["content-length", "content-range", "content-type"];

interface ModelLoading extends DownloadOptions {
  failure?: DocsluiceError;
}

const current = new AsyncLocalStorage<ModelLoading>();
let loadings = 0;
let restore = (): void => {};

/** Runs `load` with its downloads watched and sent through the proxy. Other users of the library notice nothing. */
export async function withDownloads<Loaded>(
  settings: HubSettings,
  options: DownloadOptions,
  load: () => Promise<Loaded>,
): Promise<Loaded> {
  if (loadings++ === 0) {
    const usual = settings.fetch;
    const ours: Fetch = (url, init) => {
      const loading = current.getStore();
      return loading ? download(new URL(url), init, loading, usual) : usual(url, init);
    };
    settings.fetch = ours;
    restore = () => {
      if (settings.fetch === ours) settings.fetch = usual;
      // While it is enabled, every promise of the process is slower.
      current.disable();
    };
  }
  const loading: ModelLoading = { ...options };
  try {
    return await current.run(loading, load);
  } catch (error) {
    // The library takes some failed requests for missing files, and trips over those later.
    throw loading.failure ?? error;
  } finally {
    if (--loadings === 0) restore();
  }
}

async function download(
  url: URL,
  init: RequestInit | undefined,
  loading: ModelLoading,
  usual: Fetch,
): Promise<Response> {
  const fail = (cause: unknown): never => {
    const root = (cause as Error).cause ?? cause;
    const advice = adviceOnTrust(root);
    const detail = `${url.host} could not be reached: ${messageOf(root)}${advice && `.${advice}`}`;
    loading.failure = cause instanceof DocsluiceError ? cause : new DocsluiceError("NETWORK", detail, { cause });
    throw loading.failure;
  };
  const response = await (hasProxySetting(loading) ? fetchByProxy(url, init, loading) : usual(url, init)).catch(fail);
  const { body, status, headers } = response;
  if (status !== 200 || !body) return response;
  const file = url.pathname.split("/").at(-1) ?? "";
  const totalBytes = headers.has("content-encoding") ? undefined : Number(headers.get("content-length")) || undefined;
  async function* watched(chunks: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
    let loadedBytes = 0;
    try {
      for await (const chunk of chunks) {
        loadedBytes += chunk.length;
        loading.onDownload?.({ file, loadedBytes, totalBytes });
        yield chunk;
      }
    } catch (cause) {
      fail(cause);
    }
  }
  return new Response(watched(body), { status, headers });
}

/** As much of `fetch` as a download needs. */
async function fetchByProxy(first: URL, init: RequestInit | undefined, options: ProxyOptions): Promise<Response> {
  const stopper = new AbortController();
  const timer = setTimeout(() => stopper.abort(new Error("it sent nothing for five minutes")), IDLE_TIMEOUT_MS);
  async function* bodyOf(reply: Reply): AsyncGenerator<Uint8Array> {
    for await (const chunk of reply.body) {
      timer.refresh();
      yield chunk;
    }
  }
  const headers = Object.fromEntries(new Headers(init?.headers));
  try {
    for (let url = first, redirects = 0; ; redirects++) {
      if (url.origin !== first.origin) delete headers.authorization;
      const reply = await requestRaw(url, { headers, signal: stopper.signal }, options);
      const location = REDIRECT_STATUSES.includes(reply.status) && reply.headers.get("location");
      if (reply.status === 200) {
        void reply.closed.then(() => clearTimeout(timer));
        return new Response(bodyOf(reply), statusOf(reply));
      }
      // Of any other answer, the library reads only the headers.
      reply.discard();
      if (!location || redirects === MAX_REDIRECTS) return new Response(null, statusOf(reply));
      url = new URL(location, url);
    }
  } finally {
    timer.unref();
  }
}

function statusOf({ status, headers }: Reply): ResponseInit {
  return {
    status,
    headers: KEPT_HEADERS.flatMap((name) => (headers.get(name) ? [[name, `${headers.get(name)}`]] : [])),
  };
}
