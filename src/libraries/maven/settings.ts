import { present } from '../../files/collections.js';
import { type FileTree, isFile, joinPath, readText } from '../../files/file-tree.js';
import { InputError } from '../../files/input-error.js';
import type { NotChecked } from '../../files/not-checked.js';
import { elementsAt, parseXml, textAt, type XmlElement } from '../../files/xml.js';
import { activeProfiles } from './profiles.js';

export type Environment = Record<string, string | undefined>;

export interface RemoteRepository {
  id: string;
  url: string;
}

export interface Mirror extends RemoteRepository {
  mirrorOf: string;
  blocked: boolean;
}

export interface Login {
  username?: string;
  password?: string;
}

export interface Server extends Login {
  id: string;
  headers: Record<string, string>;
}

export interface MavenProxy extends Login {
  protocol: string;
  host: string;
  port: number;
  /** Patterns with `*`. */
  nonProxyHosts: string[];
}

/** The user's `settings.xml`, over the one of Maven's installation. */
export interface MavenSettings {
  localRepository: string | undefined;
  mirrors: Mirror[];
  servers: Server[];
  proxies: MavenProxy[];
  /** Of the active profiles. */
  repositories: RemoteRepository[];
  properties: Map<string, string>;
  activeProfiles: string[];
  notChecked: NotChecked[];
}

/** Only profiles that depend on the JDK could tell the difference. */
const USUAL_JAVA = 17;

export function homeOf(env: Environment): string | undefined {
  return env.HOME || env.USERPROFILE || undefined;
}

/** Where `mvn` is installed, by its variables or else by the PATH. */
function globalSettings(tree: FileTree, env: Environment): string | undefined {
  const onPath = (env.PATH ?? '')
    .split(env.PATH?.includes(';') ? ';' : ':')
    .find((folder) => folder && isFile(tree, joinPath(folder, 'mvn')));
  // Linux packages link /usr/bin/mvn to a home of their own, and keep its settings in /etc.
  const besideCommand =
    onPath === '/usr/bin' ? '/etc/maven/settings.xml' : onPath && joinPath(onPath, '../conf/settings.xml');
  const home = env.MAVEN_HOME || env.M2_HOME;
  return home ? joinPath(home, 'conf/settings.xml') : besideCommand;
}

export function readMavenSettings(tree: FileTree, env: Environment): MavenSettings {
  const home = homeOf(env);
  const notChecked: NotChecked[] = [];
  const files = [home && joinPath(home, '.m2/settings.xml'), globalSettings(tree, env)].filter(present);
  const roots = files.flatMap((file) => {
    try {
      return isFile(tree, file) ? [parseXml(readText(tree, file), file)] : [];
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      // The parser's message may quote the file, which holds passwords.
      notChecked.push({ what: file, why: `Maven's settings were not used: ${error.why.replace(/(XML):.*/s, '$1')}` });
      return [];
    }
  });
  const expand = (text: string): string =>
    text.replace(
      /\$\{(user\.home|env\.[^}]+)\}/g,
      (whole, name: string) => (name === 'user.home' ? home : env[name.slice(4)]) ?? whole,
    );
  const value = (element: XmlElement, name: string): string | undefined =>
    expand(textAt(element, name) ?? '') || undefined;
  const all = (...path: string[]): XmlElement[] => roots.flatMap((root) => elementsAt(root, ...path));
  const remote = (element: XmlElement): RemoteRepository => ({
    id: value(element, 'id') ?? '',
    url: value(element, 'url') ?? '',
  });
  const login = (element: XmlElement): Login => ({
    username: value(element, 'username'),
    password: value(element, 'password'),
  });
  const chosen = all('activeProfiles', 'activeProfile').map(({ text }) => text);
  const profiles = roots.flatMap((root) =>
    activeProfiles(root, { java: USUAL_JAVA, profiles: chosen }, (path) => !!tree.stat(expand(path))),
  );
  const given = /-Dmaven\.repo\.local=(?:"([^"]+)"|(\S+))/.exec(`${env.MAVEN_ARGS ?? ''} ${env.MAVEN_OPTS ?? ''}`);
  return {
    localRepository:
      given?.[1] ??
      given?.[2] ??
      roots.map((root) => value(root, 'localRepository')).find(present) ??
      (home && joinPath(home, '.m2/repository')),
    mirrors: all('mirrors', 'mirror').map((each) => ({
      ...remote(each),
      mirrorOf: value(each, 'mirrorOf') ?? '',
      blocked: value(each, 'blocked') === 'true',
    })),
    servers: all('servers', 'server').map((each) => ({
      id: value(each, 'id') ?? '',
      ...login(each),
      headers: Object.fromEntries(
        elementsAt(each, 'configuration', 'httpHeaders', 'property').map((header) => [
          value(header, 'name') ?? '',
          value(header, 'value') ?? '',
        ]),
      ),
    })),
    proxies: all('proxies', 'proxy')
      .filter((each) => value(each, 'active') !== 'false')
      .map((each) => ({
        protocol: value(each, 'protocol')?.toLowerCase() ?? 'http',
        host: value(each, 'host') ?? '',
        port: Number(value(each, 'port') ?? 8080),
        nonProxyHosts: (value(each, 'nonProxyHosts') ?? '')
          .split(/[|,]/)
          .map((host) => host.trim())
          .filter(present),
        ...login(each),
      })),
    repositories: profiles.flatMap((profile) => elementsAt(profile, 'repositories', 'repository')).map(remote),
    properties: new Map(
      profiles
        .flatMap((profile) => elementsAt(profile, 'properties'))
        .flatMap(({ children }) => children.map(({ name, text }) => [name, text] as const)),
    ),
    activeProfiles: chosen,
    notChecked,
  };
}
