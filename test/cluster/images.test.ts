import { chmodSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { check } from '../../src/index.js';
import { BROKEN, codec, HEALTHY, movedTo } from '../support/deployments.js';
import { flinkHome } from '../support/fake-flink.js';
import { jar } from '../support/jar-writer.js';
import { problems, scratch } from '../support/scratch.js';
import { dockerFiles, ociFiles, tarOf, underOpt } from '../support/tars.js';

const BASE = underOpt({ ...HEALTHY, 'job.jar': undefined });
const OLD_CODEC = { 'opt/flink/lib/codec-1.0.jar': codec('1.0', 'start') };
const checked = (files, inputs) =>
  check({ cwd: scratch({ 'job.jar': HEALTHY['job.jar'], ...files }), env: {}, job: 'job.jar', ...inputs });
const ofImage = async (spec, inputs = {}) =>
  checked({ 'i.tar': await tarOf(await dockerFiles(spec)) }, { image: 'i.tar', ...inputs });
const inFolder = (folder, files) =>
  Object.fromEntries(Object.entries(files).map(([path, bytes]) => [`${folder}/${path}`, bytes]));

it('gives the same findings for a folder, each kind of image, and the download', async () => {
  const spec = { layers: [BASE, OLD_CODEC], compress: gzipSync };
  const files = {
    ...BROKEN,
    'docker.tar': await tarOf(await dockerFiles({ layers: spec.layers })),
    'oci.tar.gz': gzipSync(await tarOf(await ociFiles(spec))),
    ...inFolder('oci', await ociFiles(spec)),
    'flink.tgz': gzipSync(await tarOf(movedTo('flink-1.20.1', BROKEN))),
  };
  const told = async (inputs) =>
    (await checked(files, inputs)).findings.map(({ id, severity, message }) => [id, severity, message]);
  const expected = await told({ flinkHome: 'flink' });
  expect(expected[0][1]).toBe('error');
  for (const inputs of [{ image: 'docker.tar' }, { image: 'oci.tar.gz' }, { image: 'oci' }, { flinkHome: 'flink.tgz' }])
    expect(await told(inputs)).toEqual(expected);
});

it('names the layer and the step that added a jar', async () => {
  expect((await ofImage({ layers: [BASE, OLD_CODEC] })).findings[0].details).toContain(
    'codec-1.0.jar was added by layer 2 of 2 (COPY step2 /opt).',
  );
});

describe('layers', () => {
  it.each(
    Object.entries({
      'a whiteout deletes the culprit': [[BASE, OLD_CODEC, { 'opt/flink/lib/.wh.codec-1.0.jar': '' }], 0],
      'a whiteout skips its own layer': [[BASE, { ...OLD_CODEC, 'opt/flink/lib/.wh.codec-1.0.jar': '' }], 1],
      'an opaque folder starts anew': [[BASE, OLD_CODEC, { ...BASE, 'opt/flink/lib/.wh..wh..opq': '' }], 0],
      'a symbolic link is followed': [
        [
          BASE,
          { 'jars/old.jar': codec('1.0', 'start'), 'opt/flink/lib/a.jar': { link: '../../../../../jars/old.jar' } },
        ],
        1,
      ],
      'a hard link reaches a lower layer': [
        [{ ...BASE, 'jars/old.jar': codec('1.0', 'start') }, { 'opt/flink/lib/a.jar': { hard: '/jars/old.jar' } }],
        1,
      ],
      'a long name is read': [[BASE, { [`./opt/flink/lib/${'a'.repeat(150)}.jar`]: codec('1.0', 'start') }], 1],
      'a name cannot climb out': [[BASE, { '../../opt/flink/lib/a.jar': codec('1.0', 'start') }], 1],
    }),
  )('%s', async (_, [layers, errors]) => {
    expect((await ofImage({ layers })).summary.errors).toBe(errors);
  });
});

it('takes Java, Hadoop, plugins and settings from the image', async () => {
  const env = [
    'JAVA_VERSION=jdk8u502-b07',
    'HADOOP_CLASSPATH=/hadoop/*',
    'ENABLE_BUILT_IN_PLUGINS=p.jar',
    'FLINK_PROPERTIES=\nclassloader.resolve-order: parent-first',
  ];
  const { deployment, graph } = await ofImage({
    layers: [BASE, { 'hadoop/h.jar': jar({}), 'opt/flink/opt/p.jar': jar({}) }],
    env,
  });
  const loader = (name) => graph.loaders.find(({ id }) => id === name);
  expect([deployment.java, loader('system').jars.at(-1), loader('plugin:p').jars, loader('user').order]).toEqual([
    8,
    '/hadoop/h.jar',
    ['/opt/flink/plugins/p/p.jar'],
    'parent-first',
  ]);
});

it('knows that an image has no Python', async () => {
  const script = 'from pyflink.datastream import StreamExecutionEnvironment as E\nE.get().map(lambda x: x)';
  const image = await tarOf(
    await dockerFiles({ layers: [BASE, { 'opt/flink/opt/flink-python-1.20.1.jar': jar({}) }] }),
  );
  expect(
    problems(
      await checked(
        { 'i.tar': image, 'job.py': script },
        { image: 'i.tar', job: undefined, python: { script: 'job.py' } },
      ),
    ),
  ).toEqual(['error python-interpreter']);
});

it('chooses among tags and platforms', async () => {
  const images = [
    { layers: [BASE], tag: 'good' },
    { layers: [BASE, OLD_CODEC], tag: 'bad' },
    { layers: [BASE, OLD_CODEC], tag: 'good', architecture: 'arm64' },
  ];
  const files = { 'i.tar': await tarOf(await ociFiles(...images)) };
  const errors = async (inputs) => (await checked(files, inputs)).summary.errors;
  expect([
    await errors({ image: 'i.tar:good' }),
    await errors({ image: 'i.tar:bad' }),
    await errors({ image: 'i.tar:good', platform: 'linux/arm64' }),
  ]).toEqual([0, 1, 1]);
  await expect(errors({ image: 'i.tar' })).rejects.toThrow('holds several images; name one as i.tar:TAG, of good, bad');
});

describe('a reference', () => {
  it('is exported by the tool that is installed, and leaves no file', async () => {
    const cwd = scratch({
      ...HEALTHY,
      'tmp/': '',
      'bin/podman': '#!/bin/sh\n[ "$*" = "save corp/flink:1" ] && /bin/cat "$ARCHIVE"',
      'i.tar': await tarOf(await dockerFiles({ layers: [BASE], compress: gzipSync })),
    });
    chmodSync(join(cwd, 'bin/podman'), 0o755);
    vi.stubEnv('TMPDIR', join(cwd, 'tmp'));
    onTestFinished(() => vi.unstubAllEnvs());
    const { deployment } = await check({
      cwd,
      image: 'corp/flink:1',
      env: { PATH: join(cwd, 'bin'), ARCHIVE: join(cwd, 'i.tar') },
    });
    expect([deployment.flink, readdirSync(join(cwd, 'tmp'))]).toEqual(['1.20.1', []]);
  });

  it('says how to make the archive when there is none', async () => {
    await expect(checked({}, { image: 'corp/flink:1' })).rejects.toThrow('docker save -o image.tar corp/flink:1');
  });
});

describe('a broken image is refused', () => {
  const archive = async (layers, change = {}) => tarOf({ ...(await dockerFiles({ layers })), ...change });
  it.each(
    Object.entries({
      'is cut off': async () => (await archive([BASE])).subarray(0, 3000),
      'layer 1 of 1: is cut off or damaged': async () =>
        archive([BASE], { '0/layer.tar': gzipSync(await tarOf(BASE)).subarray(0, 500) }),
      'it lacks layer 2 of 2': () => archive([BASE, OLD_CODEC], { '1/layer.tar': undefined }),
      'links form a loop': () =>
        archive([BASE, { 'opt/flink/lib': { link: 'lib2' }, 'opt/flink/lib2': { link: 'lib' } }]),
      'holds no Flink': () => archive([{ 'etc/passwd': '' }]),
      'its manifest is malformed': () => archive([BASE], { 'manifest.json': '{}' }),
      'is not a tar archive': () => flinkHome()['flink/lib/flink-dist-1.20.1.jar'],
    }),
  )('as one that %s', async (said, make) => {
    await expect(checked({ 'i.tar': await make() }, { image: 'i.tar' })).rejects.toMatchObject({
      name: 'InputError',
      message: expect.stringContaining(said),
    });
  });
});

describe('an index', () => {
  const withIndex = async (change) => {
    const files = await ociFiles({ layers: [BASE] });
    const blob = (name, content, more) => {
      files[`blobs/sha256/${name}`] = typeof content === 'string' ? content : JSON.stringify(content);
      return { digest: `sha256:${name}`, ...more };
    };
    files['index.json'] = JSON.stringify({ manifests: change(JSON.parse(files['index.json']).manifests, blob) });
    return files;
  };
  const found = async (files) => problems(await checked(inFolder('oci', files), { image: 'oci' }));

  it('may list a bill of materials, and a type that is unknown', async () => {
    const files = await withIndex((images, blob) => [
      ...images,
      blob('a', { config: blob('empty', '{}', { mediaType: 'application/vnd.oci.empty.v1+json' }), layers: [] }),
      blob('b', '<component/>', { mediaType: 'application/xml' }),
    ]);
    expect(await found(files)).toEqual([]);
  });

  it('may be empty beside a manifest.json', async () => {
    expect(await found({ ...(await dockerFiles({ layers: [BASE] })), ...(await withIndex(() => null)) })).toEqual([]);
  });
});
