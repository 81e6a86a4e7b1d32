import { uniqueBy } from '../../files/collections.js';
import { matchesPattern } from '../../files/glob.js';
import { InputError } from '../../files/input-error.js';
import type { Login, MavenProxy, MavenSettings, Mirror, RemoteRepository } from '../maven/settings.js';

/** A repository that may be asked. */
export interface Remote {
  /** Ends in `/`, and holds no credentials. */
  url: URL;
  /** Sent to the origin of `url`, and to no other. */
  headers: Record<string, string>;
}

export function basicAuthorization({ username, password = '' }: Login): string | undefined {
  // Maven writes an encrypted password in braces. Only Maven can open it.
  if (username === undefined || /^\{.*\}$/.test(password)) return undefined;
  return `Basic ${Buffer.from(`${username}:${password}`).toString('base64')}`;
}

function webAddress(text: string): URL | undefined {
  const url = URL.canParse(text) && !text.includes('${') ? new URL(text.replace(/\/*$/, '/')) : undefined;
  return url?.protocol === 'http:' || url?.protocol === 'https:' ? url : undefined;
}

/** An exact id comes before any pattern. Central has no URL here, and counts as external. */
function mirrorOf({ id, url }: RemoteRepository, mirrors: readonly Mirror[]): Mirror | undefined {
  const isExternal = !/^(localhost|127\.0\.0\.1)$/.test(webAddress(url)?.hostname ?? '');
  const covers = (pattern: string): boolean =>
    pattern === '*' ||
    pattern === id ||
    (isExternal && (pattern === 'external:*' || (pattern === 'external:http:*' && url.startsWith('http:'))));
  return (
    mirrors.find((mirror) => mirror.mirrorOf === id) ??
    mirrors.find((mirror) => {
      const patterns = mirror.mirrorOf.split(',').map((each) => each.trim());
      return !patterns.includes(`!${id}`) && patterns.some(covers);
    })
  );
}

function remoteOf({ id, url: text }: RemoteRepository, { servers }: MavenSettings): Remote[] {
  const url = webAddress(text);
  if (!url) return [];
  const server = id ? servers.find((each) => each.id === id) : undefined;
  const inUrl = url.username
    ? { username: decodeURIComponent(url.username), password: decodeURIComponent(url.password) }
    : undefined;
  const authorization = basicAuthorization(inUrl ?? server ?? {});
  [url.username, url.password] = ['', ''];
  return [{ url, headers: { ...server?.headers, ...(authorization && { authorization }) } }];
}

/**
 * The URLs that the user gave, then the repositories of the settings and of the user's own build, each through its
 * mirror. There is no built-in address: Maven Central is asked only through a mirror that covers it.
 */
export function remotesOf(
  given: readonly string[],
  ofBuild: readonly RemoteRepository[],
  settings: MavenSettings,
): Remote[] {
  const declared = [...settings.repositories, ...ofBuild, { id: 'central', url: '' }].flatMap((repository) => {
    const mirror = mirrorOf(repository, settings.mirrors);
    return mirror?.blocked ? [] : (mirror ?? repository);
  });
  const named = given.map((url) => {
    if (!webAddress(url)) throw new InputError('--repository', 'expected a folder, or a URL such as https://host/path');
    return {
      url,
      id:
        [...settings.mirrors, ...declared].find((each) => webAddress(each.url)?.href === webAddress(url)?.href)?.id ??
        '',
    };
  });
  return uniqueBy(
    [...named, ...declared].flatMap((each) => remoteOf(each, settings)),
    ({ url }) => url.href,
  );
}

/** As in Maven, a proxy for `http` serves `https` too, unless that has its own. */
export function proxyFor({ protocol, hostname }: URL, proxies: readonly MavenProxy[]): MavenProxy | undefined {
  const usable = proxies.filter(
    ({ nonProxyHosts }) => !nonProxyHosts.some((pattern) => matchesPattern(pattern.toLowerCase(), hostname)),
  );
  return usable.find((each) => `${each.protocol}:` === protocol) ?? usable.find((each) => each.protocol === 'http');
}
