import { buffer } from 'node:stream/consumers';
import { pack } from 'tar-stream';
import { expect, it } from 'vitest';
import { bufferSource } from '../../src/files/byte-source.js';
import { tarEntries } from '../../src/files/tar.js';

it.each(['label\0', 'two\nlines'])('reads the long name that follows the pax value %j', async (label) => {
  const tar = pack();
  const path = `lib/${'x'.repeat(120)}.jar`;
  tar.entry({ name: 'short', pax: { 'SCHILY.xattr.security.selinux': label, path } }, 'content');
  tar.finalize();
  expect(tarEntries(bufferSource(await buffer(tar)), 'layer').map((entry) => entry.path)).toEqual([path]);
});
