import type * as Pep440 from '@renovatebot/pep440';
import { lazy } from '../../files/collections.js';
import type { NotChecked, SourceLocation } from '../../files/not-checked.js';
import { describeLocation } from '../../files/not-checked.js';
import { requirePackage } from '../../files/package-data.js';

export interface Requirement {
  /** Normalised as in PEP 503. */
  name: string;
  extras: string[];
  range: string;
  marker?: string;
  /** For `name @ URL`, and for a wheel that is named by its path. */
  url?: string;
  location?: SourceLocation;
}

const pep440 = lazy(() => requirePackage('@renovatebot/pep440') as typeof Pep440);

/** A version or a range that cannot be read is given the benefit of the doubt. */
export function fitsRange(version: string, range: string): boolean {
  const { valid, validRange, satisfies } = pep440();
  // The library reads a release's parts as floats, and fails on those that it then cannot write back.
  if (range === '' || /\d{21}/.test(`${version} ${range}`)) return true;
  return !valid(version) || !validRange(range) || satisfies(version, range, { prereleases: true });
}

export function distributionName(name: string): string {
  return name.toLowerCase().replace(/[-_.]+/g, '-');
}

/** A requirement that says where its file is. */
function directRequirement(line: string): Requirement | undefined {
  const [place = '', marker] = line.slice(0, 2000).split(/\s;|;\s/);
  const [, named, extras = '', url = place.trim()] =
    /^([a-z\d][\w.-]*)\s*(?:\[([\w\s,.-]*)\])?\s*@\s*(\S+)\s*$/i.exec(place) ?? [];
  const name = named ?? /([^/\s-]+)-[^/\s]+\.whl(#\S*)?$/.exec(url)?.[1];
  const listed = extras
    .split(/[\s,]+/)
    .filter(Boolean)
    .map(distributionName);
  return name ? { name: distributionName(name), extras: listed, range: '', marker: marker?.trim(), url } : undefined;
}

/** Whether every pip refuses a line. Older ones take any word for a version, and a line with a slash is a path. */
function isInvalid(line: string): boolean {
  const [demand = ''] = line.split(';');
  const clause = String.raw`(?:===?|[<>]=?|[!~]=)\s*[^\s,()]*\s*`;
  const valid = new RegExp(
    String.raw`^[\w.-]+\s*(?:\[[^\]]*\]\s*)?(?:\(\s*)?(?:${clause}(?:,\s*(?:${clause})?)*)?\)?\s*$`,
  );
  return (
    /^[a-z\d]/i.test(line) && demand.length < 200 && !/[/\\@$]|\.(zip|gz|tgz|bz2)\b/.test(line) && !valid.test(demand)
  );
}

/** Undefined for anything that is neither a name with a range nor a named file. */
export function parseRequirement(line: string): Requirement | undefined {
  const direct = directRequirement(line);
  if (direct) return direct;
  const [demand = '', marker] = line.slice(0, 2000).split(';');
  const [, name, extras = '', range = ''] =
    /^([a-z\d][\w.-]*)(?:\[([\w,.-]*)\])?\(?((?:[<>=!~][^()@]*)?)\)?$/i.exec(demand.replace(/\s/g, '')) ?? [];
  if (!name || /\.(whl|zip|tar\.gz)$/.test(name)) return undefined;
  return {
    name: distributionName(name),
    extras: extras.split(',').filter(Boolean).map(distributionName),
    range,
    marker: marker?.trim(),
  };
}

export interface RequirementsFile {
  requirements: Requirement[];
  notChecked: NotChecked[];
  /** Lines that name another file. Flink ships this file alone, so pip will not find that one. */
  includes: { name: string; location: SourceLocation }[];
  invalid: { line: string; location: SourceLocation }[];
  /** The places that `--find-links` adds. */
  links: string[];
}

export function parseRequirements(text: string, file: string): RequirementsFile {
  const parsed: RequirementsFile = { requirements: [], notChecked: [], includes: [], invalid: [], links: [] };
  const lines = text.split('\n');
  for (let index = 0; index < lines.length; index++) {
    const location = { file, line: index + 1 };
    let whole = lines[index] as string;
    while (whole.endsWith('\\') && index + 1 < lines.length) whole = `${whole.slice(0, -1)} ${lines[++index]}`;
    const line = (
      whole.split(/(?:^|\s)#|\s--(?:hash|config-settings|global-option|install-option)/, 1)[0] as string
    ).trim();
    const included = /^(?:-[rc]|--requirement|--constraint)[\s=]*(\S+)/.exec(line)?.[1];
    const links = /^(?:-f|--find-links)[\s=]*(\S+)/.exec(line)?.[1];
    const requirement = parseRequirement(line);
    if (included && !/^\/|:/.test(included)) parsed.includes.push({ name: included, location });
    else if (links) parsed.links.push(links);
    else if (isInvalid(line)) parsed.invalid.push({ line, location });
    else if (requirement && line[0] !== '-') parsed.requirements.push({ ...requirement, location });
    else if (line !== '' && !/^(-i|--(index-url|extra-index-url|trusted-host|no-|only-|pre|require-))/.test(line))
      parsed.notChecked.push({
        what: describeLocation(location),
        why: 'this requirement is not a name with a version',
      });
  }
  return parsed;
}
