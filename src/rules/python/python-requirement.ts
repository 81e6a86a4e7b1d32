import type { PythonSide } from '../../analysis/python-side.js';
import type { Deployment } from '../../deployment/deployment.js';
import { type NonEmpty, unique } from '../../files/collections.js';
import type { Release } from '../../flink/releases.js';
import { fitsRange } from '../../job/python/requirements.js';
import { resolve } from '../../job/python/resolver.js';
import type { Shipment } from '../../job/python/shipment.js';
import type { PyFlinkFacts } from '../../job/python/versions.js';
import { pyFlinkFacts } from '../../job/python/versions.js';
import type { Unmet } from '../../job/python/wheel-cache.js';
import { unmetRequirements } from '../../job/python/wheel-cache.js';
import type { Draft, Rule } from '../rule.js';
import { listed } from '../support/wording.js';

type Requirements = NonNullable<Shipment['requirements']>;

const BUILD_TOOLS = ['setuptools', 'flit-core', 'hatchling', 'poetry-core', 'pdm-backend', 'maturin', 'meson-python'];
const common = { phase: 'running' as const, jars: [] };

function cacheProblems(
  { workspace: { cluster } }: Deployment,
  python: PythonSide,
  { requirements, cache = [], given, hasUnseenSources }: Requirements,
  supported: string[],
): Draft[] {
  const known = python.version;
  const platform = cluster.runtime.platform ?? 'linux/amd64';
  const outcomes = (known ? [known] : supported).map((version) => ({
    version,
    unmet: unmetRequirements(requirements, cache, { python: version, platform }),
  }));
  const working = outcomes.filter(({ unmet }) => unmet.length === 0).map(({ version }) => version);
  if (working.length === outcomes.length) return [];
  if (working.length > 0) {
    const message = `The cache of requirements is complete only for Python ${listed(working)}; state the workers' with --worker-python`;
    return [{ ...common, key: 'python', severity: 'note', message, subjects: [given.via], fixes: [] }];
  }
  const { unmet } = outcomes.reduce((best, each) => (each.unmet.length < best.unmet.length ? each : best));
  const [{ requirement, neededBy, misfits }] = unmet as NonEmpty<Unmet>;
  const instead =
    misfits.length > 0
      ? `that fits ${known ? `Python ${known} on ` : ''}${platform}, only ${listed(
          misfits.map(({ fileName }) => fileName),
          2,
        )}`
      : 'at all';
  const [file, folder] = given.value.split('#');
  return [
    {
      ...common,
      key: 'cache',
      severity: python.hasFunctions && given.certain && !hasUnseenSources ? 'error' : 'warning',
      message: `The cache folder has no file for \`${requirement.name}${requirement.range}\`${neededBy ? `, which ${neededBy.name} requires,` : ''} ${instead}`,
      throws: `No matching distribution found for ${requirement.name}`,
      subjects: unmet.map((each) => each.requirement.name),
      location: requirement.location ?? given.location,
      details:
        unmet.length > 1
          ? [
              `It also lacks ${listed(
                unmet.slice(1).map((each) => each.requirement.name),
                8,
              )}.`,
            ]
          : [],
      fixes: [
        {
          description: `fill ${folder} from ${file} with \`pip download\`, on the workers' platform and Python and without \`--no-deps\``,
        },
      ],
    },
  ];
}

/** Where every requirement has a file, pip must still find one version of each that suits all. */
function resolutionProblems(
  { workspace: { cluster } }: Deployment,
  python: PythonSide,
  file: Requirements,
  supported: string[],
): Draft[] {
  const { requirements, cache = [], given, hasUnseenSources } = file;
  const platform = cluster.runtime.platform ?? 'linux/amd64';
  const outcomes = (python.version ? [python.version] : supported)
    .map((version) => ({ python: version, platform }))
    .filter((target) => unmetRequirements(requirements, cache, target).length === 0)
    .map((target) => resolve(requirements, cache, target));
  const [first] = outcomes;
  const conflict = outcomes.every((each) => each.conflict) ? first?.conflict : undefined;
  if (conflict) {
    const demands = conflict.map(
      ({ requirement: { name, range }, by }) => `\`${name}${range}\`${by ? ` of ${by.fileName}` : ''}`,
    );
    const { name, location } = conflict[0].requirement;
    return [
      {
        ...common,
        key: 'conflict',
        severity: python.hasFunctions && given.certain && !hasUnseenSources ? 'error' : 'warning',
        message: `No file of the cache folder suits ${listed(unique(demands))} together`,
        throws: 'ResolutionImpossible',
        subjects: [name],
        location: location ?? given.location,
        fixes: [
          { description: `loosen the requirements on \`${name}\`, and fill the cache again with \`pip download\`` },
        ],
      },
    ];
  }
  const source = first?.chosen?.find(({ tags, url }) => !tags && url === undefined);
  if (!source || cache.some(({ name }) => BUILD_TOOLS.includes(name))) return [];
  return [
    {
      ...common,
      key: 'build',
      severity: 'warning',
      message: `pip must build ${source.fileName} on the workers, and the cache folder has no build tool, such as setuptools`,
      throws: 'No matching distribution found for setuptools',
      subjects: [source.name],
      location: given.location,
      fixes: [{ description: `put a wheel of \`${source.name}\` in the cache, as \`pip wheel\` makes one` }],
    },
  ];
}

/** Installed requirements come first on the worker's path, and so replace what PyFlink itself runs on. */
function clashes({ requirements }: Requirements, { pins }: PyFlinkFacts, release: Release): Draft[] {
  return requirements.flatMap(({ name, range, location }): Draft | [] => {
    const own = pins.get(name);
    if (own === undefined || range === '') return [];
    const bounds = `${range},${own}`.match(/\d+(\.\d+)*/g) ?? [];
    if (
      bounds
        .flatMap((version) => [version, `${version}.0.1`])
        .some((version) => fitsRange(version, range) && fitsRange(version, own))
    )
      return [];
    return {
      ...common,
      key: `pin ${name}`,
      severity: 'warning',
      message: `The requirement \`${name}${range}\` replaces the \`${name}${own}\` that PyFlink ${release.minor} runs on`,
      subjects: [name],
      location,
      fixes: [{ description: `require \`${name}${own}\`, or leave it out` }],
    };
  });
}

export const pythonRequirement: Rule = {
  id: 'python-requirement',
  title: 'A Python requirement cannot be installed, or clashes with PyFlink',
  detects:
    "With a cache folder, a requirement or one of its own `Requires-Dist` has no file there that fits its version, its markers and the workers' Python and platform; no one version suits all that ask for it; or pip cannot read a line. A source archive with no build tool beside it is a warning. A pin outside PyFlink's own range is a warning. With no cache, a note says that the workers need the network.",
  throws: '`No matching distribution found`, `ResolutionImpossible` or `Invalid requirement`, as a worker starts.',
  fix: "Fill the cache with `pip download` on the workers' platform.",
  check({ deployment, python }) {
    const { release } = deployment;
    const file = python?.shipment.requirements;
    if (!python || !file || !release) return [];
    const facts = pyFlinkFacts(release);
    const online: Draft = {
      ...common,
      key: 'network',
      severity: 'note',
      message: 'The requirements have no cache folder, so every worker needs to reach a package index',
      subjects: [file.given.via],
      location: file.given.location,
      fixes: [],
    };
    const includes = file.includes.map(
      ({ name, location }): Draft => ({
        ...common,
        key: `include ${name}`,
        severity: 'warning',
        message: `The requirements include \`${name}\`, which Flink does not ship with them`,
        subjects: [name],
        location,
        fixes: [{ description: `copy the lines of ${name} into the file` }],
      }),
    );
    const invalid = file.invalid.map(
      ({ line, location }): Draft => ({
        ...common,
        key: `invalid ${line}`,
        severity: python.hasFunctions && file.given.certain ? 'error' : 'warning',
        message: `pip cannot read the requirement \`${line}\``,
        throws: 'Invalid requirement',
        subjects: [line],
        location,
        fixes: [{ description: 'write it as `name==version`' }],
      }),
    );
    return [
      ...invalid,
      ...(file.cache ? cacheProblems(deployment, python, file, facts.pythons) : []),
      ...(file.cache ? resolutionProblems(deployment, python, file, facts.pythons) : []),
      ...(file.namesCache ? [] : [online]),
      ...includes,
      ...clashes(file, facts, release),
    ];
  },
};
