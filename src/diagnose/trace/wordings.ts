import { present, unique } from '../../files/collections.js';
import { dotted, slashed, splitRelocation } from '../../jar/names.js';
import { distributionName } from '../../job/python/requirements.js';
import { descriptorIn } from './signatures.js';

/** The messages of the JVM, of Flink and of Python. What libraries say in their own words is left to hints.ts. */

const CLASS = String.raw`[\w$]+(?:[./][\w$]+)+`;
export const ABSENCES = [
  'missing-class',
  'invisible-class',
  'entry-class',
  'named-class',
  'jdbc-driver',
  'minimized-jar',
  'missing-planner',
  'broken-factory',
  'python-jar-url',
];

export function classesIn(text: string): string[] {
  // What follows in brackets names modules and loaders.
  const said = text.split(/ \([\w$.]+ (?:is|and [\w$.]+ are) in /, 1)[0] as string;
  const names = said.match(/(?:[a-z_][\w$]{0,60}[./]){1,20}[A-Z][\w$]{0,200}/g) ?? [];
  return unique(names.map(dotted)).filter((name) => !/ClassLoader|(Error|Exception)$/.test(name));
}

/** What a message tells beyond its kind. */
interface Reading {
  names?: string[];
  member?: string;
  descriptor?: string;
  isWeak?: boolean;
}
type Wording = [pattern: string, rules: string[], meaning: string, read?: (match: string[]) => Reading];

const allClasses = ([, rest = '']: string[]): Reading => ({ names: classesIn(rest) });

/** The class that lacks the method, and then the type that declares it, where the message has that. */
function abstractMethodParties(message: string): string[] {
  const receiver =
    new RegExp(`(?:Receiver class|^: (?:Method )?) ?(${CLASS}?)(?: does|\\.[\\w$]+\\()`).exec(message)?.[1] ??
    classesIn(message)[0];
  const declarer = new RegExp(`of (?:interface|abstract class|class) (${CLASS})`).exec(message)?.[1];
  return unique([receiver, declarer].filter(present).map(dotted));
}

function readCast([, from = '', to = '']: string[]): Reading {
  const [a, b] = [from, to].map((name) => splitRelocation(slashed(name)).original);
  return { names: unique([to, from]), isWeak: a !== b };
}

/** The first that matches counts. By default its first group is the name. */
export const WORDINGS: Wording[] = [
  [`entry point class '(${CLASS})' was not found`, ['entry-class'], 'the entry class is not in the job jar'],
  [`Could not initialize class (${CLASS})`, ['missing-class'], 'its static initialiser failed earlier in this JVM'],
  [
    `Could not find or load main class (org.apache.flink.${CLASS})`,
    ['multiple-dist', 'unreadable-jar'],
    "Flink's scripts found no usable flink-dist",
  ],
  [
    String.raw`(?:NoClassDefFoundError:|ClassNotFoundException:|Cannot load user class:|Could not found the Java class|TypeNotPresentException: Type)\s+(?:Class )?'?(?:\[*L(?=[a-z]\w*[./]))?(${CLASS})`,
    ABSENCES,
    'no jar that the asking loader sees has it',
  ],
  [
    `NoSuchMethodError: (${CLASS}): method '?(?:void )?([\\w$<>]*)\\(`,
    ['missing-method'],
    'another version of the class was loaded than its caller was compiled against',
    ([, name = '', member]) => ({ names: [name], member: member || '<init>' }),
  ],
  [
    String.raw`NoSuchMethodError:\s+'?(?:[\w$.[\]]+ )?([\w$./]+)\.([\w$<>]*) ?\(.{0,2000}`,
    ['missing-method'],
    'another version of the class was loaded than its caller was compiled against',
    ([all = '', name = '', member]) => ({
      names: [dotted(name)],
      member: member || '<init>',
      descriptor: descriptorIn(all),
    }),
  ],
  [
    // The message was cut short, so the method's name may not be whole.
    String.raw`NoSuchMethodError:\s+(?:'[\w$.[\]]+ )?((?:[a-z_]\w*[./])+[A-Z][\w$]*)`,
    ['missing-method'],
    'another version of the class was loaded than its caller was compiled against',
  ],
  [
    String.raw`NoSuchMethodException: (${CLASS})\.([\w$]+)\(`,
    ['missing-method'],
    'it is looked up by name, and the version of the class that was loaded lacks it',
    ([, name = '', member]) => ({ names: [name], member }),
  ],
  [
    String.raw`NoSuchFieldException: ([\w$]+)(?![\w$]| [a-z])`,
    ['missing-field'],
    'the field is looked up by name, and the version of its class that was loaded lacks it',
    ([, member]) => ({ names: [], member }),
  ],
  [
    String.raw`NoSuchFieldError:\s+(?:Class (${CLASS}) does not have member field '\S+ )?([\w$]+)`,
    ['missing-field'],
    'another version of the class was loaded than its user was compiled against',
    ([, name, member]) => ({ names: name ? [name] : [], member }),
  ],
  [
    'AbstractMethodError(.*)',
    ['abstract-method', 'incompatible-change'],
    'the class was compiled against an older version of its interface',
    ([, rest = '']) => ({
      names: abstractMethodParties(rest),
      member: /([\w$]+)\(/.exec(rest)?.[1],
      descriptor: descriptorIn(rest),
    }),
  ],
  [
    'loader constraint violation(.*)',
    ['loader-constraint'],
    'two loaders each define the type',
    ([, rest = '']) => ({
      names: unique([
        ...classesIn(
          /(?:for the type|wants to load|for a different type with name|initiated loading for).{0,400}/.exec(
            rest,
          )?.[0] ?? '',
        ).slice(0, 1),
        ...classesIn(rest),
      ]),
    }),
  ],
  [
    `UnsupportedClassVersionError: ([\\w$./]+)`,
    ['class-version', 'broken-factory'],
    "it is compiled for a newer Java than the cluster's",
  ],
  [
    '(?:IllegalAccessError)(.*)',
    ['illegal-access'],
    'its package is split between two loaders or versions',
    allClasses,
  ],
  [
    '(?:IncompatibleClassChangeError|InstantiationError|ClassCircularityError|VerifyError)([^]{0,1500})',
    ['incompatible-change', 'class-cast'],
    'another version of the class was loaded than its user was compiled against',
    allClasses,
  ],
  [
    `cannot assign instance of (${CLASS}) to field \\S+ of type (${CLASS})`,
    ['class-cast', 'loader-constraint', 'known-issue'],
    'the object and the field have their type from different loaders, or a lambda could not be restored',
    ([, from = '', to = '']) => ({ names: unique([to, from]) }),
  ],
  [
    `(${CLASS}) cannot be cast to (?:class )?(${CLASS})`,
    ['class-cast', 'named-class', 'known-issue', 'loader-constraint'],
    'the type exists twice, in two loaders or under two relocation prefixes',
    readCast,
  ],
  [
    `(${CLASS}) is not an instance of (${CLASS})`,
    ['class-cast', 'named-class', 'loader-constraint'],
    'two loaders each define the type',
    ([, from = '', to = '']) => ({ names: [to, from] }),
  ],
  [
    `ServiceConfigurationError: (${CLASS}): (?:Provider )?(${CLASS}) not a subtype`,
    ['class-cast', 'broken-provider', 'broken-factory'],
    'the provider and the service come from different loaders',
    ([, ...names]) => ({ names }),
  ],
  [
    `ServiceConfigurationError: (${CLASS}):(.*)`,
    ['broken-provider', 'broken-factory', 'misread-resource'],
    'a service file lists a provider that cannot be used',
    ([, service = '', rest = '']) => ({ names: [...classesIn(rest), service] }),
  ],
  [
    `InvalidClassException: (${CLASS}); (local class incompatible)?`,
    ['duplicate-class', 'hidden-class'],
    'the object was written with another version of the class than the one that reads it',
    ([, name = '', differs]) => ({ names: [name], isWeak: !differs }),
  ],
  [
    "Multiple factories for identifier '(default)'",
    ['planner-conflict'],
    'two table planners are on the class path',
    () => ({ names: [] }),
  ],
  [
    "Multiple factories for identifier '([^']*)'",
    ['ambiguous-factory'],
    'two jars register a factory under that identifier',
  ],
  [
    "Could not find any factor(?:ies|y for identifier '\\w+') that implements? '[\\w.]+(?:Executor|Planner)Factory'|Table planner could not be found",
    ['missing-planner'],
    'no table planner is on the class path',
  ],
  [
    "Could not find any (?:format )?factory for identifier '([^']*)'",
    ['missing-factory', 'python-jar-url', 'broken-factory'],
    'no visible service file lists a factory with that identifier',
  ],
  [
    "Cannot discover a connector using option:? '+connector'='([^']*)'",
    ['missing-factory', 'ambiguous-factory', 'broken-factory'],
    'no single factory has that identifier',
    ([, name = '']) => ({ names: [name], isWeak: true }),
  ],
  [
    'Could not find a suitable table factory|Could not find any factories that implement',
    ['missing-factory'],
    'no visible service file lists a factory of that kind',
  ],
  [
    'Could not load service provider for|Unexpected error when trying to load service provider',
    ['broken-factory'],
    'one of the registered factories cannot be created',
  ],
  [
    'No ExecutorFactory found|No ClusterClientFactory found|Multiple compatible client factories',
    ['broken-factory', 'lost-service'],
    'flink-clients is absent or doubled, or its service file was lost',
  ],
  [
    "Could not find a file system implementation for scheme '([^']*)'",
    ['missing-file-system'],
    'no plugin registers that scheme',
  ],
  [
    'No FileSystem for scheme:? "?(\\w+)',
    ['lost-service'],
    "Hadoop's client for that scheme is absent, or its service file was lost in shading",
  ],
  [
    'Hadoop is not in the classpath',
    ['missing-file-system'],
    "Flink has no plugin for the path's scheme, and no Hadoop to fall back on",
    () => ({ names: [], isWeak: true }),
  ],
  ['Cannot find any jar files for plugin', ['plugin-layout'], 'a folder under plugins/ has no jar directly inside'],
  [
    "Neither a 'Main-Class'|Multiple JAR|No JAR found on classpath|has no main\\(String|Could not find the provided job class|Failed to find job JAR",
    ['entry-class'],
    'Flink cannot tell which class to start',
  ],
  [
    'No suitable driver(?: found for (jdbc:\\w+))?|Could not find any jdbc (?:dialect )?factory',
    ['jdbc-driver'],
    'no registered driver or dialect accepts the URL',
  ],
  [
    'Invalid signature file digest|no manifest section for signature file',
    ['stale-signature'],
    'a shaded jar keeps the signature files of a library',
  ],
  ['Multiple flink-dist', ['multiple-dist'], 'lib/ holds several flink-dist jars'],
  [
    'cannot be present with log4j-to-slf4j|Detected both (?:log4j|jcl)-over-slf4j',
    ['logging-cycle'],
    'two logging bridges feed each other',
  ],
  [
    "No configuration setting found for key '([^']*)'",
    ['lost-reference-conf'],
    'a reference.conf was lost in shading, or the setting was never made',
  ],
  ['InaccessibleObjectException', ['missing-add-opens'], "the JVM's options lack an `--add-opens`"],
  [
    'Found \\d+ flink-python jar|Instantiating python function',
    ['flink-python-jar', 'python-module'],
    'flink-python is out of place',
  ],
  [
    "no protocol: (\\[')?",
    ['python-jar-url', 'known-issue', 'classpath-entry'],
    'a jar is named by something that is no URL',
    () => ({ names: [] }),
  ],
  [
    "No module named '?([\\w.]+)",
    ['python-module', 'python-interpreter'],
    'the module is neither shipped nor installed where it is imported',
  ],
  [
    'No matching distribution found for ([\\w.-]+)',
    ['python-requirement'],
    'pip finds no fitting file for it',
    ([, name = '']) => ({ names: [distributionName(name)] }),
  ],
  ['Cannot run program "([^"]*python[^"]*)"', ['python-interpreter'], 'the worker has no interpreter at that path'],
  [
    "FileNotFoundError: .{0,60}: '([^']*)'",
    ['python-file'],
    'the worker has no such file',
    ([, name = '']) => ({ names: [name], isWeak: true }),
  ],
];
