import type { Model } from '../../analysis/model.js';
import { unlessDamaged } from '../../bytecode/class-files.js';
import { ACC } from '../../bytecode/class-shape.js';
import { schemeOf } from '../../cluster/workspace.js';
import { present, unique, uniqueBy } from '../../files/collections.js';
import { declaredIdentifier } from '../../flink/services.js';
import type { Jar } from '../../jar/jar.js';
import { SERVICES } from '../../jar/jar.js';
import { dotted, projectOf } from '../../jar/names.js';
import type { LoadedClass } from '../../jvm/loaded-class.js';
import { providerEntries } from '../../jvm/providers.js';
import type { ServiceUse } from '../../reach/reflection.js';
import { callPath } from '../linkage/describe.js';
import type { Draft, Rule } from '../rule.js';
import { LIKELY } from '../support/certainty.js';
import { MERGE_SERVICES } from '../support/edits.js';
import { code, listed } from '../support/wording.js';
import { shadeSettings } from './shading.js';

const lastWord = (className: string): string => /[A-Z][a-z\d]*$/.exec(className)?.[0] ?? '';

/** Classes that could be providers and are listed nowhere, of a library that has no listed provider at all. */
function lostProviders(model: Model, jar: Jar, { service, loader }: ServiceUse): LoadedClass[] {
  const listedNames = providerEntries(loader, dotted(service.name)).map(({ name }) => name);
  const partOf = (name: string): unknown => model.deployment.libraries.libraryOf(jar, name) ?? projectOf(name);
  const served = new Set(listedNames.map((name) => partOf(name)));
  const endings = unique([service.name, ...listedNames].map(lastWord)).filter(present);
  return jar
    .classesEndingIn(...endings)
    .filter((name) => !name.includes('$'))
    .filter((name) => !served.has(partOf(name)))
    .flatMap((name) => model.linker.space.tryLoad(loader, name) ?? [])
    .filter(
      (type) =>
        type.isConcrete && type.isSubtypeOf(service) && (type.declared('<init>()V')?.info.access ?? 0) & ACC.public,
    );
}

/** What the job may be asking a provider for: its strings, its options, and the schemes of both. */
function askedNames({ strings, script }: Model): Set<string> {
  const texts = [
    ...strings.map(({ text }) => text),
    ...script.declarations.flatMap(({ options }) => options.map(({ value }) => value)),
  ];
  return new Set(texts.map((text) => schemeOf(text) ?? text).filter((text) => text.length > 1));
}

/** The constants that a provider returns from methods of no arguments, such as its scheme or its name. */
function namesOf({ file }: LoadedClass): string[] {
  const naming =
    file?.methods.filter(({ descriptor, name }) => descriptor === '()Ljava/lang/String;' && name !== 'toString') ?? [];
  return naming.flatMap((method) => (file && unlessDamaged(() => declaredIdentifier(file, method.name))) ?? []);
}

export const lostService: Rule = {
  id: 'lost-service',
  title: 'Shading dropped providers from a service file',
  detects:
    'Reached code asks `ServiceLoader` or a finder of its own for a service, the job was shaded without merging service files, and its jar holds providers that no file lists. It is an error when the job names what only a lost provider answers to. Table factories and JDBC drivers have their own rules.',
  throws: "The library's own message that something is unknown or not found.",
  fix: 'Merge the service files when shading.',
  check(model) {
    const { deployment } = model;
    const shade = shadeSettings(deployment);
    if (!shade || shade.shading.mergesServices) return [];
    const { jar } = shade;
    const uses = model.walks
      .flatMap(({ reflection }) => [...reflection.services, ...reflection.heldServices])
      .filter(({ service, site }) => site.doubt <= 2 * LIKELY && !model.framework.managesService(dotted(service.name)))
      .filter(({ service }) => jar.archive.has(SERVICES + dotted(service.name)));
    return uniqueBy(uses, ({ service }) => service.name).flatMap((use): Draft | [] => {
      const lost = lostProviders(model, jar, use);
      const asked = askedNames(model);
      const served = providerEntries(use.loader, dotted(use.service.name))
        .flatMap(({ name }) => model.linker.space.tryLoad(use.loader, name) ?? [])
        .flatMap(namesOf);
      const wanted = lost.find((type) => namesOf(type).some((name) => asked.has(name) && !served.includes(name)));
      const names = unique([wanted, ...lost].filter(present)).map(({ name }) => dotted(name));
      if (names.length === 0) return [];
      return {
        key: use.service.name,
        severity: wanted && !model.walks[0].instances.has(wanted) ? 'error' : 'warning',
        phase: 'running',
        message: `The service file for ${code(use.service.name)} in ${jar.fileName} does not list ${listed(
          names.map((name) => `\`${name}\``),
          2,
        )}: the build keeps only the first file of each name`,
        subjects: [dotted(use.service.name), ...names.slice(0, 10)],
        jars: [jar.path],
        path: callPath(use.site),
        fixes: [MERGE_SERVICES],
      };
    });
  },
};
