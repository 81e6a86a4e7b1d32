import type { PythonSide } from '../../analysis/python-side.js';
import type { Deployment } from '../../deployment/deployment.js';
import { groupBy, present } from '../../files/collections.js';
import { baseName, isFile, joinPath, parentOf } from '../../files/file-tree.js';
import type { SourceLocation } from '../../files/not-checked.js';
import type { PathEntry } from '../../job/python/modules.js';
import { findModule } from '../../job/python/modules.js';
import { distributionName } from '../../job/python/requirements.js';
import type { Shipment } from '../../job/python/shipment.js';
import type { PyModule } from '../../job/python/values.js';
import { comesWithPyFlink, isStandardModule } from '../../job/python/versions.js';
import { unmetAtWorkerStart } from '../../job/python/worker-start.js';
import type { Fix, LaunchEdit } from '../finding.js';
import type { Draft, Rule } from '../rule.js';

/** Distributions whose import name shares no word with their own. */
const IMPORT_NAMES = new Map(
  Object.entries({
    'scikit-learn': 'sklearn',
    'scikit-image': 'skimage',
    pillow: 'pil',
    beautifulsoup4: 'bs4',
    pycryptodome: 'crypto',
    attrs: 'attr',
    setuptools: 'pkg-resources',
    'opencv-python': 'cv2',
    'opencv-python-headless': 'cv2',
  }),
);

function isRequired({ requirements, installed }: Shipment, module: string): boolean {
  const name = distributionName(module);
  const gives = (distribution: string): boolean =>
    IMPORT_NAMES.get(distribution) === name ||
    distribution.split('-').includes(name) ||
    [name, `py${name}`, `python-${name}`].includes(distribution);
  if (installed.some(gives)) return true;
  return (
    requirements !== undefined &&
    (requirements.requirements.some((each) => gives(each.name)) ||
      (requirements.cache ?? []).some((file) => file.contents()?.modules.includes(module) ?? gives(file.name)))
  );
}

/** `-pyfs` takes one list, so the fix repeats what the command line has there. */
function shipping({ workspace }: Deployment, path: string, instead?: string): LaunchEdit[] {
  const given = workspace.inputs.python?.files?.split(',') ?? [];
  return [{ op: 'flag', flag: '-pyfs', value: [...given.filter((each) => each !== instead), path].join(',') }];
}

function shippingAdvice(deployment: Deployment, { settings }: Shipment, { name, root, file }: PyModule): Fix {
  const top = name.split('.')[0] as string;
  const isPackage = baseName(file) !== `${top}.py`;
  const shippedItself = settings.files.find(({ value }) => baseName(value) === top);
  if (shippedItself)
    return {
      description: `ship the folder above \`${top}\`: Flink puts ${shippedItself.value} itself on the path, so its own name cannot be imported`,
      launch: shipping(deployment, parentOf(shippedItself.value), shippedItself.value),
    };
  return isPackage
    ? {
        description: `ship ${root.path}, or a zip with \`${top}/\` at its root, with \`-pyfs\``,
        launch: shipping(deployment, root.path),
      }
    : { description: `ship it with \`-pyfs ${file}\` or \`add_python_file\``, launch: shipping(deployment, file) };
}

/** Where a shipped folder or zip holds a module further down than the path reaches. */
function buriedCopy({ path }: Shipment, name: string): string | undefined {
  const below = (entry: PathEntry, depth: number): PathEntry[] =>
    depth === 0 || entry.only !== undefined
      ? []
      : entry.tree
          .list(entry.path)
          .map((child) => ({ ...entry, path: joinPath(entry.path, child.name) }))
          // A module inside a package is that package's own.
          .filter((child) => !isFile(entry.tree, joinPath(child.path, '__init__.py')))
          .flatMap((child) => [child, ...below(child, depth - 1)]);
  const holder = path.flatMap((entry) => below(entry, 3)).find((entry) => findModule(entry, name));
  return holder && `${holder.archive ? `${holder.archive}!` : ''}${findModule(holder, name)}`;
}

function onWorkers(deployment: Deployment, { worker, shipment, environment }: PythonSide): Draft[] {
  const { inputs, cluster } = deployment.workspace;
  const extraPath = [shipment.settings.pythonPath?.value, cluster.env.PYTHONPATH]
    .filter(present)
    .flatMap((list) => list.split(':'));
  const path = [...shipment.path, ...(environment?.sitePackages ?? [])];
  const mayHaveMore = shipment.hasUnknownFiles || extraPath.length > 0 || inputs.target === 'local';
  const lacking = worker.imports
    .filter(({ name }) => !isStandardModule(name) && !comesWithPyFlink(name) && name !== 'builtins')
    .filter(
      ({ name }) =>
        !path.some((entry) => findModule(entry, name)) && !isRequired(shipment, name.split('.')[0] as string),
    )
    .sort((a, b) => Number(b.certain) - Number(a.certain));
  return [...groupBy(lacking, ({ name }) => name.split('.')[0] as string)].map(
    ([key, [{ name, own, location, certain }]]) => {
      const file = own?.file ?? buriedCopy(shipment, name);
      const advice = file
        ? 'ship it at the top of its folder or zip'
        : "add it to the requirements (`-pyreq`), unless the workers' Python has it";
      return {
        key,
        severity: file && certain && !mayHaveMore ? 'error' : 'warning',
        phase: 'running',
        message: file
          ? `A function needs the module \`${name}\` on the workers, and ${file} is not shipped to them under that name`
          : `A function needs \`${name}\` on the workers, and neither a requirement nor a shipped file${environment?.sitePackages.length ? ` nor ${environment.label}` : ''} supplies it`,
        throws: `ModuleNotFoundError: No module named '${name}'`,
        subjects: [name],
        jars: [],
        location,
        fixes: [own ? shippingAdvice(deployment, shipment, own) : { description: advice }],
      };
    },
  );
}

/** The worker's own start, where its environment is at hand. */
function atWorkerStart(
  { config, workspace }: Deployment,
  { environment, shipment, hasFunctions }: PythonSide,
): Draft[] {
  const isThreaded = config.client.get('python.execution-mode') === 'thread';
  if (!environment || !hasFunctions || isThreaded) return [];
  const { label, sitePackages, isClosed } = environment;
  const mayHaveMore = shipment.hasUnknownFiles || shipment.settings.pythonPath || workspace.cluster.env.PYTHONPATH;
  const installed = sitePackages.flatMap(({ tree, path }) => tree.list(path).map(({ name }) => name));
  return unmetAtWorkerStart([...shipment.path, ...sitePackages])
    .filter(({ name }) => !isRequired(shipment, name))
    .map(({ name, importer }) => {
      const distribution = [...IMPORT_NAMES].find(([, module]) => module === distributionName(name))?.[0];
      const held = installed.find((each) => each.startsWith(`${distribution}-`))?.replace(/\.(dist|egg)-info$/, '');
      const install = held
        ? `install a release of ${distribution} that has \`${name}\`, as ${held} does not,`
        : `install \`${name}\``;
      return {
        key: name,
        severity: isClosed && !mayHaveMore && !shipment.requirements ? 'error' : 'warning',
        phase: 'running',
        message: `\`${importer}\` imports \`${name}\` as a Python worker starts, and ${label} has no such module`,
        throws: `ModuleNotFoundError: No module named '${name}'`,
        subjects: [name, importer],
        jars: [],
        location: shipment.settings.executable?.location,
        fixes: [{ description: `${install} in ${label}` }],
      };
    });
}

function onClient(deployment: Deployment, { shipment, unfound }: PythonSide): Draft[] {
  const { python } = deployment;
  /** For `a.b`, where the folder `a` itself or a file in it was shipped. */
  const shipFolderAbove = (name: string): Fix[] => {
    const top = name.split('.')[0];
    const given = deployment.workspace.inputs.python?.files?.split(',') ?? [];
    return given.flatMap((path) => {
      const folder = [path, parentOf(path)].find((each) => baseName(each) === top);
      if (folder === undefined) return [];
      return {
        description: `ship ${parentOf(folder)}, the folder above \`${top}\`, with \`-pyfs\``,
        launch: shipping(deployment, parentOf(folder), path),
      };
    });
  };
  const draft = (name: string, message: string, isSure: boolean, location?: SourceLocation): Draft => ({
    key: name,
    severity: isSure && !shipment.hasUnknownFiles ? 'error' : 'warning',
    phase: 'submission',
    message,
    subjects: [name, name.split('.')[0] as string],
    jars: [],
    location,
    fixes: [
      ...shipFolderAbove(name),
      {
        description:
          "correct the name, or ship the module with `-pyfs`; a shipped folder goes on the path itself, so its own name is no part of a module's",
      },
    ],
  });
  // The client's Python may have it installed, unless the shipped files show what was meant.
  const isMisnamed = (module: string): boolean =>
    module
      .split('.')
      .some((_, i, parts) => i > 0 && shipment.path.some((entry) => findModule(entry, parts.slice(i).join('.'))));
  return [
    ...(python?.unfoundModule === undefined
      ? []
      : [
          draft(
            python.unfoundModule,
            `\`-pym\` names \`${python.unfoundModule}\`, which no shipped file holds`,
            isMisnamed(python.unfoundModule),
          ),
        ]),
    ...unfound
      .filter(({ module }) => !isRequired(shipment, module.split('.')[0] as string) && !module.startsWith('pyflink.'))
      .map(({ declaration: { name, identifier, loaded, location }, module, isModuleThere }) =>
        draft(
          identifier,
          `The function \`${name}\` is \`${identifier}\`, and ${isModuleThere ? `\`${module}\` defines no such name` : `no shipped file holds the module \`${module}\``}`,
          loaded && (isModuleThere || isMisnamed(module)),
          location,
        ),
      ),
  ];
}

export const pythonModule: Rule = {
  id: 'python-module',
  title: 'A Python module is not where a function needs it',
  detects:
    "What a function imports on the worker is not in the standard library, PyFlink's dependencies, the requirements, a shipped file or the workers' environment. One of the job's own modules is an error; any other is a warning, since the workers may have it. Code that only the client runs needs none of this. Where the workers' environment is at hand, what PyFlink's worker imports as it starts is checked too.",
  throws: '`ModuleNotFoundError`.',
  fix: 'Ship the module with `-pyfs` or `add_python_file`, or add its distribution to the requirements.',
  check: ({ deployment, python }) =>
    python
      ? [...onClient(deployment, python), ...atWorkerStart(deployment, python), ...onWorkers(deployment, python)]
      : [],
};
