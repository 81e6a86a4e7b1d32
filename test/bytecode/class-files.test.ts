import { expect, it } from 'vitest';
import { readClassFile } from '../../src/bytecode/class-files.js';
import { diskTree } from '../../src/files/disk-tree.js';
import { ArchiveStore } from '../../src/jar/archive-store.js';
import { Jar } from '../../src/jar/jar.js';
import { jar } from '../support/jar-writer.js';
import { having } from '../support/rule-cases.js';
import { scratch } from '../support/scratch.js';

it.each([true, false])('shares a class between jars only by its checksum, and only if asked: %s', (findsCopies) => {
  const tree = diskTree(
    scratch({
      'one.jar': jar({ 'a/Same': having('run'), 'a/Changed': having('old') }),
      'two.jar': jar({ 'a/Same': having('run'), 'a/Changed': having('new') }),
    }),
  );
  const store = new ArchiveStore(findsCopies);
  const read = (name) =>
    ['one.jar', 'two.jar'].map((path) => readClassFile(new Jar(path, store.open(tree, path), 17), name));
  expect(new Set(read('a/Same')).size).toBe(findsCopies ? 1 : 2);
  expect(new Set(read('a/Changed')).size).toBe(2);
});
