import type { Deployment } from '../../deployment/deployment.js';
import { ADDITIONAL_PATTERNS, DEFAULT_PATTERNS, RESOLVE_ORDER } from '../../deployment/loaders.js';
import { baseName, isFile, joinPath } from '../../files/file-tree.js';
import type { ConfigFile } from '../../flink/configuration.js';
import type { Severity } from '../finding.js';
import type { Draft, Rule } from '../rule.js';
import { setKey } from '../support/edits.js';

/** Only settings that bear on what is loaded are this tool's concern. */
const BEARS_ON_LOADING = /classloader|^pipeline\.(jars|classpaths)|^python\.|^env\.java|^metrics\.reporter|^fs\./;

function draft(key: string, severity: Severity, message: string, fix: string, more: Partial<Draft>): Draft {
  const phase = 'cluster-start';
  return { key, severity, phase, message, subjects: [key], jars: [], fixes: [{ description: fix }], ...more };
}

function unreadable({ path, format, encoding, fatal, settings }: ConfigFile): Draft[] {
  const name = baseName(path);
  const saveAsUtf8 = `save ${path} as UTF-8 with no byte-order mark`;
  const at = (line?: number): Partial<Draft> => ({ location: { file: path, line } });
  if (fatal) return [draft(name, 'error', `Flink cannot read ${path}: ${fatal.why}`, 'fix that line', at(fatal.line))];
  // The old parser takes any bytes for text in the platform's charset; the YAML one reads a mark and refuses bad bytes.
  if (format === 'legacy' ? encoding.startsWith('utf-16') : encoding === 'legacy') {
    const what =
      format === 'legacy' ? 'is UTF-16, in which Flink finds no setting' : 'is not UTF-8, which Flink refuses';
    return [draft(name, 'error', `${path} ${what}`, saveAsUtf8, at())];
  }
  const first = settings.find(({ location }) => location?.line === 1);
  return format === 'legacy' && encoding === 'utf-8 with a byte-order mark' && first
    ? [
        draft(
          first.key,
          'warning',
          `Flink takes the byte-order mark of ${path} for part of the key \`${first.key}\`, and so ignores that setting`,
          saveAsUtf8,
          at(1),
        ),
      ]
    : [];
}

function misreadLines({ path, misread }: ConfigFile): Draft[] {
  return misread
    .filter(({ key }) => BEARS_ON_LOADING.test(key))
    .map(({ line, key, why }) =>
      draft(key, 'warning', `\`${key}\` is not set: ${why}`, `write it on one line, as \`${key}: value\``, {
        location: { file: path, line },
      }),
    );
}

function ignoredFile({ workspace: { cluster }, release, installation }: Deployment): Draft[] {
  const [legacy, standard] = ['flink-conf.yaml', 'config.yaml'].map((name) => joinPath(cluster.folders.conf, name)) as [
    string,
    string,
  ];
  if (
    cluster.ignoresConfigFile ||
    !release?.atLeast('1.19') ||
    !isFile(cluster.tree, legacy) ||
    installation.configFile?.path === standard
  )
    return [];
  const migrate = "move the settings to config.yaml, as Flink's `bin/migrate-config-file.sh` does";
  if (release.atLeast('2.0'))
    return [
      draft(
        'config.yaml',
        'error',
        `Flink ${release.minor} reads only config.yaml, and there is only ${legacy}`,
        migrate,
        {},
      ),
    ];
  return isFile(cluster.tree, standard)
    ? [draft('config.yaml', 'note', `${standard} is ignored, because flink-conf.yaml lies beside it`, migrate, {})]
    : [];
}

function badValues({ config }: Deployment): Draft[] {
  const order = config.client.setting(RESOLVE_ORDER);
  const orders =
    order && !/^(child|parent)-first$/i.test(String(order.value))
      ? [
          draft(
            RESOLVE_ORDER,
            'error',
            `\`${RESOLVE_ORDER}\` is \`${order.value}\`, and Flink knows only child-first and parent-first`,
            '',
            {
              phase: 'submission',
              location: order.location,
              fixes: [setKey(RESOLVE_ORDER, /parent/i.test(String(order.value)) ? 'parent-first' : 'child-first')],
            },
          ),
        ]
      : [];
  const patterns = [DEFAULT_PATTERNS, ADDITIONAL_PATTERNS].flatMap((key) => {
    const items = config.client.list(key) ?? [];
    const odd = items.find((item) => /[,*]/.test(item));
    const fixed = items.flatMap((item) => item.split(',')).map((item) => item.trim().replace(/\*+$/, ''));
    return odd === undefined
      ? []
      : draft(
          key,
          'warning',
          `The pattern \`${odd}\` matches no class: patterns are plain prefixes, with \`;\` between them`,
          '',
          {
            location: config.client.setting(key)?.location,
            fixes: [setKey(key, fixed.join(';'))],
          },
        );
  });
  return [...orders, ...patterns];
}

export const badConfiguration: Rule = {
  id: 'bad-configuration',
  title: 'Flink reads the configuration otherwise than it was meant',
  detects:
    'A configuration file that Flink cannot parse, ignores, or misreads (its encoding, nesting in flink-conf.yaml, no space after a colon), an unknown resolve order, and parent-first patterns written with commas or stars. The rest of the check goes by what was meant where the encoding is at fault, and by what Flink reads otherwise.',
  throws: '`IllegalConfigurationException`, `Error parsing YAML configuration` or `Unknown resolve order`; or nothing.',
  fix: 'Save the file as UTF-8, under the name and in the syntax that the release reads.',
  check({ deployment }) {
    const { configFile } = deployment.installation;
    const ofFile = configFile ? [...unreadable(configFile), ...misreadLines(configFile)] : [];
    return deployment.release ? [...ofFile, ...ignoredFile(deployment), ...badValues(deployment)] : [];
  },
};
