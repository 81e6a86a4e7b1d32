import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { build } from 'esbuild';

const NO_TESTS = `const nothing = new Proxy(() => nothing, { get: () => nothing });
export { nothing as describe, nothing as it, nothing as expect, nothing as onTestFinished };`;

/** The inputs of each case in a release's own `ruleCases` in which the rule fires. Between them they cover every rule. */
export async function firingCases(release: string, temporary: string) {
  const tests = readdirSync(join(release, 'test/rules'), { recursive: true, encoding: 'utf8' })
    .filter((file) => file.endsWith('.test.ts') && file !== 'coverage.test.ts')
    .sort();
  const modules = {
    vitest: NO_TESTS,
    collector: `export * from './support/rule-cases.ts';
      export const collected = [];
      export const ruleCases = (rule, cases) => collected.push([rule, cases]);`,
  };
  const resolveDir = join(release, 'test');
  const outfile = join(temporary, 'cases.mjs');
  await build({
    stdin: {
      contents: `${tests.map((file) => `import './rules/${file}';`).join('')}
        export { collected } from './support/rule-cases.js';
        export { flinkHome } from './support/fake-flink.js';`,
      resolveDir,
    },
    outfile,
    bundle: true,
    format: 'esm',
    platform: 'node',
    packages: 'external',
    plugins: [
      {
        name: 'collect',
        setup({ onResolve, onLoad }) {
          onResolve({ filter: /^vitest$/ }, () => ({ path: 'vitest', namespace: 'collect' }));
          onResolve({ filter: /\/rule-cases\.js$/ }, () => ({ path: 'collector', namespace: 'collect' }));
          onLoad({ filter: /./, namespace: 'collect' }, ({ path }) => ({ contents: modules[path], resolveDir }));
        },
      },
    ],
  });
  const { collected, flinkHome } = await import(pathToFileURL(outfile).href);
  return collected.flatMap(([rule, cases]) =>
    Object.keys(cases)
      .filter((name) => cases[name].is !== 'silent')
      .map((name) => {
        const files = { ...flinkHome(...(cases[name].flink ?? [])), ...cases[name].files };
        const job = files['job.jar'] ? { job: 'job.jar' } : files['query.sql'] ? { sql: { file: 'query.sql' } } : {};
        const inputs = { env: {}, flinkHome: 'flink', java: 11, ...job, ...cases[name].inputs };
        return { name: `${rule}: ${name}`, rule, files, inputs };
      }),
  );
}
