import { doubtOf } from '../../src/reach/doubt.js';
import { MAIN } from './fake-flink.js';
import { jar } from './jar-writer.js';
import { brokenUsesOf } from './plain-walk.js';

export const BREAK = 'invokestatic com/gone/Absent.run()V';
export const STRING = 'Ljava/lang/String;';
export const OBJECT = 'Ljava/lang/Object;';
export const ifTrue = (...body) => ['ifeq end', ...body, 'end:'];
export const helper = (methods, fields = []) => ({ 'a/b/Helper': { methods, fields } });

export function doubtOfBreak(main: string[], classes = {}, isOwnCode = undefined) {
  const child = [jar({ 'a/b/Main': { methods: { [MAIN]: main } }, ...classes })];
  const uses = brokenUsesOf({ main: 'a/b/Main', child, isOwnCode });
  return uses.find(({ reference }) => reference.target === 'com/gone/Absent')?.site.doubt;
}

/** How the walk sees the call of the absent class. */
export function verdict(main: string[], classes = {}, isOwnCode = undefined) {
  const doubt = doubtOfBreak(main, classes, isOwnCode);
  if (doubt === undefined) return 'unreached';
  return doubt <= 1 ? 'sure' : doubt >= doubtOf('branch against') ? 'unlikely' : 'possible';
}
