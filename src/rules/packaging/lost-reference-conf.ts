import { FileMember } from '../../bytecode/class-file.js';
import { unlessDamaged } from '../../bytecode/class-files.js';
import { comesWithJob } from '../../deployment/deployment.js';
import { groupBy, unique } from '../../files/collections.js';
import { hoconPaths } from '../../jar/hocon.js';
import type { Jar } from '../../jar/jar.js';
import type { LoadedMember } from '../../jvm/loaded-class.js';
import { factsOf, textsOf } from '../../reach/constants.js';
import { DOUBT } from '../../reach/doubt.js';
import { callPath } from '../linkage/describe.js';
import type { Draft, Rule } from '../rule.js';
import { LIKELY } from '../support/certainty.js';
import { buildFix } from '../support/edits.js';

const CONFIG = 'com/typesafe/config/Config';
const FILES = ['reference.conf', 'application.conf', 'version.conf'];

/** The settings that a library reads under its own name, and without asking whether they exist. */
function settingsRead({ owner, info }: LoadedMember): string[] {
  if (!(info instanceof FileMember) || !info.file.mentions(CONFIG)) return [];
  const calls = unlessDamaged(() => factsOf(info).calls.filter(({ ref }) => ref.owner === CONFIG)) ?? [];
  const paths = (method: RegExp): string[] =>
    calls.filter(({ ref }) => method.test(ref.name)).flatMap(({ args }) => textsOf(info.file, args[1]));
  const tested = paths(/^hasPath/);
  return paths(/^get/).filter(
    (path) =>
      /^[\w-]+(\.[\w-]+)+$/.test(path) &&
      !tested.includes(path) &&
      owner.name.split('/').includes(path.split('.')[0] as string),
  );
}

export const lostReferenceConf: Rule = {
  id: 'lost-reference-conf',
  title: "Shading dropped a library's reference.conf",
  detects:
    'Reached code of a bundled library reads a Typesafe Config setting under its own name, and no `reference.conf` or `application.conf` that it can see has that section.',
  throws: '`ConfigException$Missing: No configuration setting found for key`.',
  fix: 'Append the `reference.conf` files to each other when shading.',
  check(model) {
    const { deployment } = model;
    const { user } = deployment.loaders;
    if (!user.find(CONFIG)) return [];
    const texts = FILES.flatMap((name) => user.resourceJars(name).map(({ jar }) => jar.text(name) ?? ''));
    const known = texts.map(hoconPaths);
    const inCode = model.strings.map(({ text }) => text);
    const reads = model.walks
      .flatMap((walk) =>
        [...walk.methods].filter(
          ([{ owner }, site]) =>
            site.doubt <= 2 * LIKELY && comesWithJob(deployment, owner.jar) && !walk.isOwnCode(owner),
        ),
      )
      .flatMap(([method, site]) =>
        settingsRead(method).map((path) => ({
          path,
          site,
          jar: method.owner.jar as Jar,
          section: path.split('.').slice(0, 2).join('.'),
        })),
      )
      .filter(
        ({ section }) => !known.some((paths) => paths.has(section)) && !inCode.some((text) => text.includes(section)),
      )
      .sort((a, b) => a.site.doubt - b.site.doubt);
    return [...groupBy(reads, ({ path }) => path.split('.')[0] as string)].map(([key, group]): Draft => {
      const [{ path, site, jar }] = group;
      return {
        key,
        severity: site.doubt <= DOUBT.failurePath ? 'error' : 'warning',
        phase: 'running',
        doubt: site.doubt,
        message: `A library in ${jar.fileName} reads the setting \`${path}\`, and no reference.conf that it can see has it`,
        throws: 'com.typesafe.config.ConfigException$Missing',
        subjects: ['reference.conf', ...unique(group.map((each) => each.path)).slice(0, 10)],
        jars: [jar.path],
        path: callPath(site),
        fixes: [
          buildFix('append the reference.conf files to each other when the job jar is shaded', [
            { op: 'append', resource: 'reference.conf' },
          ]),
        ],
      };
    });
  },
};
