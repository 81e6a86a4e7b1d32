import { flinkHome, jobJar } from './fake-flink.js';
import { type JarSpec, jar } from './jar-writer.js';
import { checkFiles, type Files } from './scratch.js';

export const tag = (name: string, ...content: string[]) => `<${name}>${content.join('')}</${name}>`;

export function names(coordinate: string): string {
  const [group, artifact, version] = coordinate.split(':');
  return tag('groupId', group) + tag('artifactId', artifact) + (version ? tag('version', version) : '');
}

/** `group:artifact[:version]`, then words: a scope, `optional`, `import`, `#classifier`, or `!group:artifact`. */
export function dependency(text: string): string {
  const [coordinate, ...words] = text.split(' ');
  const exclusions = words.filter((word) => word[0] === '!').map((word) => tag('exclusion', names(word.slice(1))));
  const elementOf = (word: string): string => {
    if (word[0] === '#') return tag('classifier', word.slice(1));
    if (word === 'optional') return tag('optional', 'true');
    return word[0] === '!' ? '' : tag('scope', word) + (word === 'import' ? tag('type', 'pom') : '');
  };
  return `\n${tag('dependency', names(coordinate), ...words.map(elementOf), exclusions.length ? tag('exclusions', ...exclusions) : '')}`;
}

export const dependencies = (...list: string[]) => tag('dependencies', ...list.map(dependency));
export const managing = (...list: string[]) => tag('dependencyManagement', dependencies(...list));
export const parent = (coordinate: string) => tag('parent', names(coordinate));

export function pom(coordinate: string, needs: string[] = [], more = ''): string {
  return tag('project', names(coordinate), dependencies(...needs), more);
}

export function shade(configuration = ''): string {
  const usual =
    '<transformers><transformer implementation="a.ServicesResourceTransformer"/></transformers>' +
    (configuration.includes('<filters>')
      ? ''
      : '<filters><filter><excludes><exclude>META-INF/*.SF</exclude></excludes></filter></filters>');
  return tag(
    'build',
    tag('plugins', tag('plugin', tag('artifactId', 'maven-shade-plugin'), tag('configuration', usual, configuration))),
  );
}

/** What Maven's archiver adds after a project's classes. */
export function descriptor(coordinate: string, text = pom(coordinate)): JarSpec {
  const [group, artifact, version] = coordinate.split(':');
  const folder = `META-INF/maven/${group}/${artifact}`;
  return { [`${folder}/pom.xml`]: text, [`${folder}/pom.properties`]: `version=${version}\n` };
}

export function pathOf(coordinate: string, extension: string): string {
  const [group, artifact, version] = coordinate.split(':');
  return `${group.replaceAll('.', '/')}/${artifact}/${version}/${artifact}-${version}.${extension}`;
}

/** An artifact's files in the repository `repo/`. With no classes it has only a pom. */
export function published(coordinate: string, needs: string[] = [], classes?: JarSpec, more = ''): Files {
  return {
    [`repo/${pathOf(coordinate, 'pom')}`]: pom(coordinate, needs, more),
    [`repo/${pathOf(coordinate, 'jar')}`]: classes && jar(classes),
  };
}

/** A job jar as shade makes it: the job's class, its pom, and then what it bundles. */
export function shadedJob(main: string[], needs: string[], bundled: JarSpec, more = shade()): Files {
  const own = descriptor('com.example:job:1', pom('com.example:job:1', needs, more));
  return {
    'job.jar': jobJar(main, {
      'META-INF/MANIFEST.MF': 'Main-Class: com.example.Job\nCreated-By: Maven\n',
      ...own,
      ...bundled,
    }),
  };
}

export function checkWithRepository(files: Files, inputs: object = {}) {
  return checkFiles({ ...flinkHome(), 'repo/': '', ...files }, { repositories: ['repo'], ...inputs });
}

/** The tree of `pom.xml`, a line for each artifact, and what was not checked. */
export async function treeOf(files: Files, inputs: object = { pom: 'pom.xml' }) {
  const { graph, notChecked, findings } = await checkWithRepository(files, inputs);
  const lines = graph.dependencies.map(({ name, version, classifier, scope, through }) =>
    [`${name}:${version}`, classifier && `#${classifier}`, scope !== 'compile' && scope, through && `< ${through}`]
      .filter(Boolean)
      .join(' '),
  );
  return {
    lines,
    notChecked,
    findings,
    bundled: graph.dependencies.flatMap(({ name, bundled }) => (bundled ? name : [])),
  };
}
