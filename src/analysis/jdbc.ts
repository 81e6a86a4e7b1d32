import type { ClassFile } from '../bytecode/class-file.js';
import { TAG } from '../bytecode/class-file.js';
import { fromClassFile } from '../bytecode/class-files.js';
import { unique } from '../files/collections.js';
import type { Jar } from '../jar/jar.js';
import { looksLikeClassName, projectOf, slashed } from '../jar/names.js';
import type { ClassSpace } from '../jvm/class-space.js';
import type { LoadedClass } from '../jvm/loaded-class.js';
import type { Loader } from '../jvm/loader.js';
import { providerEntries } from '../jvm/providers.js';
import { factsOf, textsOf } from '../reach/constants.js';

/** What the JDK's DriverManager and Flink's JDBC connector look for, given a URL. */

export const DRIVER_SERVICE = 'java.sql.Driver';
const DIALECT_SERVICES = [
  'org.apache.flink.connector.jdbc.core.database.JdbcFactory',
  'org.apache.flink.connector.jdbc.dialect.JdbcDialectFactory',
];

/** `postgresql` for `jdbc:postgresql://host/db`. */
export function subprotocolOf(url: string): string | undefined {
  return /^jdbc:([a-z][\w-]*):/i.exec(url)?.[1];
}

function constantsOfMethod(jar: Jar, className: string, methodName: string): string[] {
  const read = (file: ClassFile): string[] =>
    file.methods
      .filter(({ name }) => name === methodName)
      .flatMap((method) => factsOf(method).calls.flatMap(({ args }) => args.flatMap((arg) => textsOf(file, arg))));
  return fromClassFile(jar, className, read) ?? [];
}

export type Dialect =
  /** The connector has no dialect service, or a dialect decides in a way that cannot be read. */
  { kind: 'unknown' } | { kind: 'none'; prefixes: string[] } | { kind: 'found'; jar: Jar; driver: string | undefined };

/** The dialect whose `acceptsURL` tests for the start of this URL, and the driver that it loads by default. */
export function dialectFor(loader: Loader, url: string): Dialect {
  const services = DIALECT_SERVICES.filter((service) => loader.find(slashed(service)));
  const dialects = services
    .flatMap((service) => providerEntries(loader, service))
    .map(({ name }) => {
      const jar = loader.find(name)?.jar;
      return { name, jar, prefixes: jar ? constantsOfMethod(jar, name, 'acceptsURL') : [] };
    });
  const { jar, name = '' } = dialects.find(({ prefixes }) => prefixes.some((prefix) => url.startsWith(prefix))) ?? {};
  if (!jar) {
    const isSure = services.length > 0 && dialects.every(({ prefixes }) => prefixes.length > 0);
    return isSure
      ? { kind: 'none', prefixes: unique(dialects.flatMap(({ prefixes }) => prefixes)) }
      : { kind: 'unknown' };
  }
  const created = fromClassFile(jar, name, (file) => file.constantsOf(TAG.class).map((index) => file.className(index)));
  const driver = created?.flatMap((each) => constantsOfMethod(jar, each, 'defaultDriverName')).find(looksLikeClassName);
  return { kind: 'found', jar, driver: driver && slashed(driver) };
}

/** No driver declares its URLs, but its name or some class of its project holds the subprotocol. */
export function driverAccepts(jar: Jar, driver: string, subprotocol: string): boolean {
  if (driver.toLowerCase().includes(subprotocol.toLowerCase().replace(/(?<=\D{3})\d+$/, ''))) return true;
  const project = projectOf(driver);
  return [...jar.packages()]
    .filter((name) => name.startsWith(project))
    .some((name) =>
      jar.classesIn(name).some((each) => fromClassFile(jar, each, (file) => file.mentions(`jdbc:${subprotocol}`))),
    );
}

/** The drivers among a jar's classes, whether or not a service file lists them. */
export function driversIn(space: ClassSpace, loader: Loader, jar: Jar): LoadedClass[] {
  return jar
    .classesEndingIn('Driver', 'JDBC')
    .filter((name) => /(Driver|\/JDBC)$/.test(name))
    .flatMap((name) => space.tryLoad(loader, name) ?? [])
    .filter((type) => type.isConcrete && type.supertypeNamed(slashed(DRIVER_SERVICE)));
}
