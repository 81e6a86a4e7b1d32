import { execFileSync } from 'node:child_process';
import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire, Module } from 'node:module';
import { setFlagsFromString } from 'node:v8';
import { Script } from 'node:vm';
import { type BuildOptions, build } from 'esbuild';

rmSync('dist', { recursive: true, force: true });

const FOR_NODE: BuildOptions = {
  bundle: true,
  platform: 'node',
  target: 'node20',
  packages: 'external',
  logLevel: 'warning',
};
const COMMAND = 'dist/cli.cjs';

// In chunks, so that a program loads only the readers that it needs.
await build({ ...FOR_NODE, entryPoints: ['src/index.ts'], outdir: 'dist', splitting: true, format: 'esm' });

// As one script, since Node 20 can keep no module compiled. Each part of it still starts only when it is imported.
await build({
  ...FOR_NODE,
  entryPoints: ['src/cli/main.ts'],
  outfile: COMMAND,
  format: 'cjs',
  define: { 'import.meta.url': 'commandUrl' },
  banner: { js: "'use strict';\nconst commandUrl = require('node:url').pathToFileURL(__filename).href;" },
});

// V8 takes compiled code only under the flags that it was saved with, so the flag is set back first.
setFlagsFromString('--no-lazy');
const script = new Script(Module.wrap(readFileSync(COMMAND, 'utf8')));
setFlagsFromString('--lazy');
writeFileSync(`${COMMAND}.v8-${process.versions.v8}`, script.createCachedData());

// The HTML report inlines these two.
await build({
  entryPoints: [
    { in: 'src/report/html/client/main.ts', out: 'report' },
    { in: 'src/report/html/styles/index.css', out: 'report' },
  ],
  outdir: 'dist',
  bundle: true,
  minify: true,
  target: 'es2022',
  logLevel: 'warning',
});

if (process.argv.includes('--types')) {
  const tsc = createRequire(import.meta.url).resolve('typescript/bin/tsc');
  execFileSync(process.execPath, [tsc, '-p', 'tsconfig.types.json'], { stdio: 'inherit' });
}
