#!/usr/bin/env node
const { existsSync, readFileSync } = require('node:fs');
const { createRequire, enableCompileCache, wrap } = require('node:module');
const { join } = require('node:path');
const { Script } = require('node:vm');

// From Node 22.8, V8 can keep the code of our dependencies between runs. It must be asked before that is loaded.
enableCompileCache?.();

// The build leaves our own code compiled, for the V8 that it ran on. V8 compiles anew if that does not suit it.
const filename = join(__dirname, '../dist/cli.cjs');
const compiled = `${filename}.v8-${process.versions.v8}`;
if (existsSync(compiled)) {
  const script = new Script(wrap(readFileSync(filename, 'utf8')), { filename, cachedData: readFileSync(compiled) });
  script.runInThisContext()({}, createRequire(filename), {}, filename);
} else require(filename);
