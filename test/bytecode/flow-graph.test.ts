import { expect, it } from 'vitest';
import { ClassFile } from '../../src/bytecode/class-file.js';
import { blocksOf, sureBlocks } from '../../src/bytecode/flow-graph.js';
import { classFile } from '../support/class-writer.js';

function sureStarts(body: string[]): number[] {
  const file = new ClassFile(classFile('a/B', { methods: { 'static run(Z)V': body } }), 'a/B.class');
  return sureBlocks(blocksOf(file, file.methods.find(({ name }) => name === 'run').code())).map(({ start }) => start);
}

it.each([
  ['both sides meet', ['iload_0', 'ifeq end', 'iload_0', 'pop', 'end:'], [0, 6]],
  ['one side returns', ['iload_0', 'ifeq end', 'return', 'end:'], [0]],
  ['one side only throws', ['iload_0', 'ifeq end', 'aconst_null', 'athrow', 'end:'], [0, 6]],
  ['a loop ends', ['top:', 'iload_0', 'ifeq end', 'goto top', 'end:'], [0, 7]],
  ['a loop never ends', ['iload_0', 'pop', 'top:', 'goto top'], [0, 2]],
])('finds the blocks that every call runs where %s', (_, body, starts) => {
  expect(sureStarts(body)).toEqual(starts);
});
