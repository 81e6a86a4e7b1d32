import { elementsAt, textAt, type XmlElement } from '../../files/xml.js';
import { inRange, isRange } from '../versions.js';

/** The machine that ran Maven, as far as it is known. The system is taken to be Linux on amd64, as clusters are. */
export interface BuildMachine {
  /** The feature release of its JDK. */
  java: number;
  /** Given with `-D`. They win over a pom's own. */
  properties?: ReadonlyMap<string, string>;
  /** Profile ids given with `-P` or in the settings; `!id` turns one off. They count for the project's poms only. */
  profiles?: readonly string[];
  /** The properties of the settings' active profiles, which also count for the project's poms only. */
  settingsProperties?: ReadonlyMap<string, string>;
}

const SYSTEM = { name: 'linux', arch: 'amd64', families: ['unix', 'linux'] };

function javaVersion({ java }: BuildMachine): string {
  // A real JDK is past its first update.
  return java <= 8 ? `1.${java}.0` : `${java}.0.1`;
}

export function systemProperty(machine: BuildMachine, name: string): string | undefined {
  if (name === 'java.version') return javaVersion(machine);
  if (name === 'java.specification.version') return javaVersion(machine).replace(/\.0(\.1)?$/, '');
  return name === 'os.name' ? 'Linux' : name === 'os.arch' ? SYSTEM.arch : undefined;
}

/** Applies a test to a value that `!` may negate. */
function holds(value: string, test: (plain: string) => boolean): boolean {
  return value.startsWith('!') ? !test(value.slice(1)) : test(value);
}

function conditionHolds(condition: XmlElement, machine: BuildMachine, exists: (path: string) => boolean): boolean {
  const text = (name: string): string => textAt(condition, name) ?? '';
  switch (condition.name) {
    case 'jdk': {
      const version = javaVersion(machine);
      // Maven reads `[11,` as `[11,)`.
      const range = /[\])]$/.test(condition.text) ? condition.text : `${condition.text})`;
      return isRange(range) ? inRange(version, range) : holds(condition.text, (start) => version.startsWith(start));
    }
    case 'os':
      return (
        condition.children.length > 0 &&
        condition.children.every(({ name, text }) =>
          holds(text.toLowerCase(), (value) =>
            name === 'family' ? SYSTEM.families.includes(value) : value === SYSTEM[name as 'name' | 'arch'],
          ),
        )
      );
    case 'property': {
      const name = text('name').replace(/^!/, '');
      const actual = machine.properties?.get(name) ?? systemProperty(machine, name);
      return text('value') ? holds(text('value'), (value) => value === actual) : holds(text('name'), () => !!actual);
    }
    case 'file':
      return text('exists') ? exists(text('exists')) : text('missing') !== '' && !exists(text('missing'));
    default:
      return false;
  }
}

/**
 * The profiles of a pom or of the settings that Maven would use. `exists` answers for files, and only the project's
 * own poms have it: a pom in a repository has no folder, so its conditions on files never hold.
 */
export function activeProfiles(
  root: XmlElement,
  machine: BuildMachine,
  exists?: (path: string) => boolean,
): XmlElement[] {
  const chosen = exists ? (machine.profiles ?? []) : [];
  const profiles = elementsAt(root, 'profiles', 'profile').filter((each) => !chosen.includes(`!${textAt(each, 'id')}`));
  const active = profiles.filter((profile) => {
    const conditions = elementsAt(profile, 'activation')
      .flatMap(({ children }) => children)
      .filter(({ name }) => name !== 'activeByDefault');
    const isMet = (condition: XmlElement): boolean =>
      (exists !== undefined || condition.name !== 'file') &&
      conditionHolds(condition, machine, exists ?? (() => false));
    return chosen.includes(textAt(profile, 'id') ?? '') || (conditions.length > 0 && conditions.every(isMet));
  });
  // A default profile stands down as soon as another of the same pom is active.
  return active.length > 0
    ? active
    : profiles.filter((each) => textAt(each, 'activation', 'activeByDefault') === 'true');
}
