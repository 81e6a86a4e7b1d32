import { get as getPlain, type IncomingMessage, type RequestOptions } from 'node:http';
import { get as getSecure } from 'node:https';
import { HttpsProxyAgent } from 'https-proxy-agent';
import { packageVersion } from '../../files/package-data.js';
import type { MavenProxy } from '../maven/settings.js';
import { basicAuthorization, proxyFor, type Remote } from './remotes.js';

/** The server cannot be reached, or has stopped answering. */
export class Unreachable extends Error {}

export interface Connection {
  proxies: readonly MavenProxy[];
  /** How long a server may stay silent. */
  patienceMs: number;
}

const MOST_REDIRECTS = 5;

function request(
  url: URL,
  credentials: Record<string, string>,
  { proxies, patienceMs }: Connection,
): Promise<IncomingMessage> {
  const proxy = proxyFor(url, proxies);
  const login = proxy && basicAuthorization(proxy);
  const toProxy = login ? { 'proxy-authorization': login } : {};
  const headers = { 'user-agent': `flink-inspect/${packageVersion()}`, ...credentials };
  const isSecure = url.protocol === 'https:';
  const aborter = new AbortController();
  const { signal } = aborter;
  const routed: RequestOptions = !proxy
    ? {}
    : isSecure
      ? { agent: new HttpsProxyAgent(`http://${proxy.host}:${proxy.port}`, { headers: toProxy, signal }) }
      : { hostname: proxy.host, port: proxy.port, path: url.href, headers: { ...headers, ...toProxy, host: url.host } };
  return new Promise((resolve, reject) => {
    const silence = new Unreachable(`no answer within ${patienceMs / 1000} s`);
    // A socket's own timeout starts only once there is a socket, which a silent proxy never gives.
    const timer = setTimeout(() => {
      reject(silence);
      aborter.abort();
    }, patienceMs);
    const pending = (isSecure ? getSecure : getPlain)(url, { headers, signal, ...routed }, (response) => {
      clearTimeout(timer);
      response.setTimeout(patienceMs, () => response.destroy(silence));
      resolve(response);
    });
    pending.on('error', (error: NodeJS.ErrnoException) => {
      clearTimeout(timer);
      reject(
        error.code === 'ECONNRESET'
          ? new Error('the connection was cut')
          : new Unreachable(error.code ?? error.message),
      );
    });
  });
}

/** The body of a file of a repository; undefined when the repository does not have it. */
export async function open(remote: Remote, path: string, connection: Connection): Promise<IncomingMessage | undefined> {
  let url = new URL(path, remote.url);
  for (let redirects = 0; redirects <= MOST_REDIRECTS; redirects++) {
    const isHome = url.origin === remote.url.origin;
    const response = await request(url, isHome ? remote.headers : {}, connection).catch((error: Error) => {
      throw isHome ? error : new Error(`it redirects to ${url.origin}: ${error.message}`);
    });
    const { statusCode = 0, headers } = response;
    if (statusCode === 200) return response;
    response.destroy();
    if (statusCode === 404 || statusCode === 410) return undefined;
    if (statusCode < 300 || statusCode > 399 || !headers.location) throw new Error(`HTTP ${statusCode}`);
    const next = new URL(headers.location, url);
    if (next.protocol !== 'https:' && next.protocol !== url.protocol)
      throw new Error(`it redirects from ${url.protocol} to ${next.protocol}`);
    url = next;
  }
  throw new Error(`more than ${MOST_REDIRECTS} redirects`);
}

/** The chunks of a body, which must be whole and within a limit. */
export async function* chunksOf(response: IncomingMessage, mostBytes: number): AsyncGenerator<Buffer> {
  let bytes = 0;
  try {
    for await (const chunk of response as AsyncIterable<Buffer>) {
      bytes += chunk.length;
      if (bytes > mostBytes) break;
      yield chunk;
    }
  } catch (error) {
    throw error instanceof Unreachable ? error : new Error('the download was cut off');
  }
  if (bytes > mostBytes) throw new Error(`it is over the limit of ${mostBytes} bytes`);
}
