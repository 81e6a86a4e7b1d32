import { factoriesInJar } from '../analysis/factory-scan.js';
import { buildModel, type Model } from '../analysis/model.js';
import { jarsOf } from '../cluster/jar-files.js';
import { withWorkspace } from '../cluster/open-workspace.js';
import { plainLoaders } from '../deployment/deployment.js';
import { present, unique, uniqueBy } from '../files/collections.js';
import { maskDeep } from '../files/secrets.js';
import { nearNames } from '../files/suggest.js';
import type { Inputs } from '../flink/inputs.js';
import { SERVICE } from '../flink/services.js';
import { buildJarGraph, type JarGraphModel, loadersHolding } from '../graph/jar-graph.js';
import { type Jar, SERVICES, sameBytes } from '../jar/jar.js';
import { dotted, simpleName, slashed } from '../jar/names.js';
import type { Loader } from '../jvm/loader.js';
import { describeLibrary } from '../libraries/coordinates.js';
import { relocatedCopies } from '../rules/support/origins.js';
import { count, whyItWins } from '../rules/support/wording.js';
import type { WhichMatch, WhichReport } from './result.js';
import { summariseDeployment } from './summaries.js';

const MOST_SUGGESTIONS = 10;

/** Answers for one deployment, from its jar graph. */
class Finder {
  private readonly loaders: Loader[];
  private readonly jars: Jar[];
  private readonly graph: JarGraphModel;

  constructor(private readonly model: Model) {
    const { deployment } = model;
    this.loaders = [...plainLoaders(deployment), deployment.loaders.planner()].filter(present);
    this.graph = buildJarGraph(model, this.loaders);
    this.jars = uniqueBy(jarsOf(deployment.jarFiles.all), ({ path }) => path);
  }

  private match(
    kind: WhichMatch['kind'],
    name: string,
    holders: Jar[],
    about: (jar: Jar) => { className?: string; remark?: string },
    resolve: (loader: Loader) => { jars: Jar[]; why: string },
  ): WhichMatch {
    const copies = holders.map((jar) => {
      const { className, remark } = about(jar);
      const library = className === undefined ? undefined : this.model.deployment.libraries.libraryOf(jar, className);
      return {
        jar: jar.path,
        loaders: loadersHolding(this.graph, jar),
        library: library && describeLibrary(library),
        remark,
      };
    });
    // A plugin that has no copy of its own would only repeat what the system loader says, or find nothing.
    const relevant = this.loaders.filter(
      (loader) => loader.order !== 'isolated' || loader.jars.some((jar) => holders.includes(jar)),
    );
    const resolutions = relevant.map((loader) => {
      const { jars, why } = resolve(loader);
      return { loader: loader.id, jars: jars.map(({ path }) => path), why };
    });
    return { kind, name, copies, resolutions };
  }

  private resolveClass(loader: Loader, name: string): { jars: Jar[]; why: string } {
    const winner = loader.find(name);
    if (!winner) return { jars: [], why: 'no jar that it can see has it' };
    if (!winner.jar) return { jars: [], why: `Java ${loader.jdk.release} supplies it` };
    const loser = loader.visibleCopies(name).find(({ jar }) => jar !== winner.jar);
    return {
      jars: [winner.jar],
      why: loser ? whyItWins(this.model.deployment, loader, name, winner, loser) : 'the only copy that it can see',
    };
  }

  classMatch(name: string): WhichMatch | undefined {
    const holders = this.jars.filter((jar) => jar.hasClass(name));
    const [first] = holders;
    if (!first && this.loaders[0]?.jdk.shapeOf(name)?.opaque !== undefined) return undefined;
    if (!first && !this.loaders[0]?.find(name)) return undefined;
    const remark = (jar: Jar): string | undefined =>
      first && jar !== first
        ? `${sameBytes(name, first, jar) ? 'the same bytes as' : 'differs from'} the first`
        : undefined;
    return this.match(
      'class',
      dotted(name),
      holders,
      (jar) => ({ className: name, remark: remark(jar) }),
      (loader) => this.resolveClass(loader, name),
    );
  }

  packageMatch(name: string): WhichMatch | undefined {
    const classesOf = (jar: Jar): string[] =>
      [...jar.packages()]
        .filter((each) => each === name || each.startsWith(`${name}/`))
        .flatMap((each) => jar.classesIn(each));
    const contents = new Map(
      this.jars.map((jar) => [jar, classesOf(jar)] as const).filter(([, classes]) => classes.length > 0),
    );
    if (contents.size === 0) return undefined;
    const names = unique([...contents.values()].flat());
    const about = (jar: Jar): { className?: string; remark: string } => ({
      className: contents.get(jar)?.[0],
      remark: count(contents.get(jar)?.length ?? 0, 'class'),
    });
    return this.match('package', dotted(name), [...contents.keys()], about, (loader) => {
      const jars = unique(names.map((each) => loader.find(each)?.jar).filter(present));
      const contested = names.find((each) => loader.visibleCopies(each).length > 1);
      const why = contested
        ? `where there are several copies, ${this.resolveClass(loader, contested).why}`
        : jars.length > 0
          ? 'no class has two copies that it can see'
          : 'no jar that it can see has it';
      return { jars, why };
    });
  }

  resourceMatch(name: string): WhichMatch | undefined {
    const holders = this.jars.filter((jar) => jar.archive.has(name));
    if (holders.length === 0) return undefined;
    const isService = name.startsWith(SERVICES);
    const remark = (jar: Jar): string | undefined =>
      isService ? jar.providers(name.slice(SERVICES.length)).join(', ') : undefined;
    return this.match(
      'resource',
      name,
      holders,
      (jar) => ({ remark: remark(jar) }),
      (loader) => {
        const jars = loader.resourceJars(name).map(({ jar }) => jar);
        if (jars.length === 0) return { jars, why: 'no jar that it can see has it' };
        return {
          jars,
          why: isService
            ? 'ServiceLoader reads all of them, in this order'
            : 'getResource takes the first; parent-first patterns do not apply to resources',
        };
      },
    );
  }

  private factories(): { jar: Jar; className: string; identifier: string; service: string }[] {
    return this.jars.flatMap((jar) =>
      [SERVICE.factory, SERVICE.fileSystem].flatMap((service) =>
        factoriesInJar(jar, service).map((found) => ({ ...found, jar, service })),
      ),
    );
  }

  factoryMatch(identifier: string): WhichMatch | undefined {
    const found = /^[\w.-]+$/.test(identifier) ? this.factories().filter((each) => each.identifier === identifier) : [];
    if (found.length === 0) return undefined;
    const inJar = (jar: Jar): typeof found => found.filter((each) => each.jar === jar);
    const about = (jar: Jar): { className?: string; remark: string } => ({
      className: inJar(jar)[0]?.className,
      remark: inJar(jar)
        .map(({ className }) => dotted(className))
        .join(', '),
    });
    return this.match('factory', identifier, unique(found.map(({ jar }) => jar)), about, (loader) => {
      const listed = found.filter(({ jar, service }) =>
        loader.resourceJars(SERVICES + service).some((each) => each.jar === jar),
      );
      const used = listed.filter(({ service }) =>
        service === SERVICE.factory ? !loader.id.startsWith('plugin:') : loader.id !== 'user' && loader.id !== 'client',
      );
      const jars = unique(used.map(({ className }) => loader.find(className)?.jar).filter(present));
      const why =
        jars.length > 0
          ? 'a service file that it sees lists it'
          : listed.length > 0
            ? 'Flink does not look for this kind of factory here'
            : 'no service file that it sees lists it';
      return { jars, why };
    });
  }

  suggestions(name: string): WhichReport['suggestions'] {
    const internal = slashed(name);
    const relocated = relocatedCopies(this.jars, internal).map((copy) => ({
      name: dotted(copy.name),
      jar: copy.jar.path,
      why: 'relocated' as const,
    }));
    const named = [
      ...this.jars.flatMap((jar) =>
        [...jar.classNames(), ...jar.packages()].map((each) => ({ name: dotted(each), short: simpleName(each), jar })),
      ),
      ...this.factories().map(({ identifier, jar }) => ({ name: identifier, short: identifier, jar })),
    ];
    const short = simpleName(internal);
    const near = new Set(
      nearNames(
        name,
        named.map((each) => each.name),
      ),
    );
    const nearShort = new Set(
      /^[A-Z]/.test(short)
        ? [
            short,
            ...(named.some((each) => each.short === short)
              ? []
              : nearNames(
                  short,
                  named.map((each) => each.short),
                )),
          ]
        : [],
    );
    const similar = [
      ...named.filter((each) => near.has(each.name)),
      ...named.filter((each) => nearShort.has(each.short)),
    ];
    const all = [
      ...relocated,
      ...similar.map((each) => ({ name: each.name, jar: each.jar.path, why: 'similar' as const })),
    ];
    return uniqueBy(all, (each) => `${each.name} ${each.jar}`).slice(0, MOST_SUGGESTIONS);
  }
}

/** `a.b.C.D` may mean the nested class `a/b/C$D`. */
function classSpellings(name: string): string[] {
  const internal = slashed(name.replace(/\.class$/, ''));
  return unique([internal, internal.replace(/\/[A-Z].*/, (tail) => `/${tail.slice(1).replaceAll('/', '$')}`)]);
}

/** Every copy of a class, package, resource or factory identifier, and which one each loader takes. */
export function which(name: string, inputs: Inputs): Promise<WhichReport> {
  return withWorkspace(inputs, (workspace) => {
    const model = buildModel(workspace);
    const finder = new Finder(model);
    const matches = [
      ...classSpellings(name).map((each) => finder.classMatch(each)),
      finder.packageMatch(slashed(name.replace(/[./]\*?$/, ''))),
      name.endsWith('.class') ? undefined : finder.resourceMatch(name.replace(/^\//, '')),
      finder.factoryMatch(name),
    ].filter(present);
    const suggestions = matches.length > 0 ? [] : finder.suggestions(name);
    const { deployment } = model;
    const unreadable = deployment.jarFiles.all.flatMap(({ path, failure }) =>
      failure ? { what: path, why: failure } : [],
    );
    const notChecked = [...deployment.notChecked, ...unreadable];
    return maskDeep<WhichReport>({
      schemaVersion: 1,
      command: 'which',
      deployment: summariseDeployment(deployment),
      name,
      matches,
      suggestions,
      notChecked,
    });
  });
}
