import { libraryOf } from './changes.js';
import type { Mutant } from './seeds.js';

const DOTTED_NAME = /[a-z_]\w*(?:\.[\w$]+)+|[a-z_]\w*(?=\.\*)/g;

function literal(text: string): string {
  return text.replace(/[.*+?^${}()|[\]\\]/g, '\\$&');
}

/** `org.acme` for `org.acme`, `org.acme.Codec` and `org.acme.Codec.open`. */
function packageOf(name: string): string {
  return name.replace(/\.[A-Z_$].*/, '');
}

/**
 * An artifact's id may be a plain word such as `auth`, so it counts only with its group, before a version, or in
 * quotes. A longer id that holds it, such as `auth-spi`, does not count.
 */
export function namesArtifact(text: string, coordinate: string): boolean {
  const library = literal(libraryOf(coordinate));
  const id = literal(coordinate.split(':')[1] ?? '');
  return new RegExp(`(?<![\\w.-])(?:${library}(?![\\w-])|${id}[-: ]v?\\d)|['"\`]${id}\\\\?['"\`]`).test(text);
}

/** Whether the text names the changed artifact, one of its packages, or the class that was thrown. */
export function namesChange(text: string, { change, packages, label }: Mutant): boolean {
  const names = text.replaceAll('/', '.').match(DOTTED_NAME) ?? [];
  const classes = [label && 'thrown' in label && label.thrownClass, change.kind === 'service' && change.service];
  const isClass = (name: string): boolean => classes.some((one) => one && `.${name}.`.includes(`.${one}.`));
  if (names.some((name) => isClass(name) || packages.includes(packageOf(name)))) return true;
  if (change.kind === 'flink') return text.includes(`Flink ${change.version.replace(/\.\d+$/, '')}`);
  const moved = change.kind === 'relocated' ? packages.map((name) => `com.example.shaded.${name}`) : [];
  return names.some((name) => moved.includes(packageOf(name))) || namesArtifact(text, change.artifact);
}
