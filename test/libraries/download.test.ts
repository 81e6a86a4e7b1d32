import { createHash } from 'node:crypto';
import { readdirSync } from 'node:fs';
import { createServer } from 'node:http';
import { expect, it, onTestFinished } from 'vitest';
import { Downloader } from '../../src/libraries/download/downloader.js';
import { command } from '../support/command.js';
import { flinkHome, jobJar } from '../support/fake-flink.js';
import { pathOf, pom, published, shade, tag } from '../support/repository.js';
import { having } from '../support/rule-cases.js';
import { scratch } from '../support/scratch.js';

const JAR = `/repo/${pathOf('com.acme:codec:2', 'jar')}`;
const CODEC = published('com.acme:codec:2', [], { 'com/acme/Codec': having('open') });

/** A repository on loopback. `meddle` may answer a request in its place. */
async function serve(files = {}, meddle = (_request, _response) => false) {
  const requests = [];
  const server = createServer((request, response) => {
    requests.push({ url: request.url, ...request.headers });
    if (meddle(request, response)) return;
    const path = new URL(request.url, 'http://x').pathname.slice(1);
    const file = files[path.replace(/\.sha1$/, '')];
    response.statusCode = file ? 200 : 404;
    response.end(file && (path.endsWith('.sha1') ? createHash('sha1').update(file).digest('hex') : file));
  });
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  onTestFinished(() => {
    server.closeAllConnections();
    server.close();
  });
  const { port } = server.address();
  return { port, origin: `http://127.0.0.1:${port}`, url: `http://127.0.0.1:${port}/repo`, requests };
}

async function download(words, files = {}) {
  const folder = scratch({ ...flinkHome(), 'job.jar': jobJar(['invokestatic com/acme/Codec.open()V']), ...files });
  const run = (more) => command(folder, `check --flink-home flink ${more}`, { env: { HOME: `${folder}/home` } });
  const result = await run(`--download ${words}`);
  const cached = readdirSync(`${folder}/home/.cache/flink-inspect/repository`, { recursive: true }).filter((name) =>
    /\.(jar|pom|part)$/.test(name),
  );
  return { ...result, cached, run };
}

const WITH = 'job.jar --with com.acme:codec:2';
const settings = (...content) => ({ 'home/.m2/settings.xml': tag('settings', ...content) });
const mirror = (url, of = '*') =>
  tag('mirrors', tag('mirror', tag('id', 'ours'), tag('url', url), tag('mirrorOf', of)));
const LOGIN = tag('servers', tag('server', tag('id', 'ours'), tag('username', 'me'), tag('password', 'hunter2')));
const BASIC = `Basic ${Buffer.from('me:hunter2').toString('base64')}`;

it('fetches an artifact once, tells of it, and needs no network afterwards', async () => {
  const { url, requests } = await serve(CODEC);
  const { code, stderr, run } = await download(`${WITH} --repository ${url}`);
  expect([code, stderr]).toEqual([
    0,
    ['jar', 'pom'].map((kind) => `Downloaded ${url}/${pathOf('com.acme:codec:2', kind)}\n`).join(''),
  ]);
  expect([(await run(WITH)).code, requests.length]).toEqual([0, 4]);
});

it("fetches a tree from the build's own repository, and never asks one that a dependency names", async () => {
  const stranger = await serve();
  const naming = (url) => tag('repositories', tag('repository', tag('id', 'r'), tag('url', url)));
  const { url } = await serve({
    ...published('g:a:1', ['g:b:[1,2)', 'g:gone:1'], undefined, naming(stranger.url)),
    ...published('g:b:1.5'),
    'repo/g/b/maven-metadata.xml':
      '<metadata><versioning><versions><version>1.5</version><version>2</version></versions></versioning></metadata>',
  });
  const { json } = await download('--pom pom.xml --format json', {
    'pom.xml': pom('x:job:1', ['g:a:1'], shade() + naming(url)),
  });
  expect(json().graph.dependencies.map(({ name, version }) => `${name}:${version}`)).toEqual([
    'g:a:1',
    'g:b:1.5',
    'g:gone:1',
  ]);
  expect(json().notChecked).toContainEqual({
    what: 'the pom of g:gone:1',
    why: 'not found in the repositories that were asked',
  });
  expect(stranger.requests).toEqual([]);
});

it('has no address of its own', async () => {
  expect(await download(WITH)).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('--download: no repository is known'),
  });
  const { url, requests } = await serve(CODEC);
  expect([(await download(WITH, settings(mirror(url, '*,!central')))).code, requests]).toEqual([2, []]);
});

it("sends a mirror's credentials to it, and not to where it redirects", async () => {
  const store = await serve(CODEC);
  const front = await serve({}, (request, response) =>
    response.writeHead(302, { location: store.origin + request.url }).end(),
  );
  const { code, stdout, stderr } = await download(WITH, settings(mirror(front.url), LOGIN));
  expect(code).toBe(0);
  expect([front, store].map(({ requests }) => requests.map(({ authorization }) => authorization))).toEqual([
    Array(4).fill(BASIC),
    Array(4).fill(undefined),
  ]);
  expect(stdout + stderr).not.toContain('hunter2');
});

it('keeps the password of a URL to that URL, and out of what it prints', async () => {
  const [empty, full] = [await serve(), await serve(CODEC)];
  const { stderr } = await download(
    `${WITH} --repository ${empty.url} --repository ${full.url.replace('//', '//me:hunter2@')}`,
    settings(LOGIN),
  );
  expect([empty.requests[0].authorization, full.requests[0].authorization, stderr.includes('hunter2')]).toEqual([
    undefined,
    BASIC,
    false,
  ]);
});

it("goes through Maven's proxy, but not for the hosts that it exempts", async () => {
  const [origin, proxy] = [await serve(CODEC), await serve(CODEC)];
  const through = (more) =>
    settings(
      mirror(origin.url),
      tag(
        'proxies',
        tag(
          'proxy',
          tag('host', '127.0.0.1'),
          tag('port', proxy.port),
          tag('username', 'me'),
          tag('password', 'hunter2'),
          more,
        ),
      ),
    );
  expect((await download(WITH, through(''))).code).toBe(0);
  expect([origin.requests, proxy.requests[0]]).toMatchObject([
    [],
    { url: origin.origin + JAR, 'proxy-authorization': BASIC },
  ]);
  await download(WITH, through(tag('nonProxyHosts', 'x|127.0.*')));
  expect(origin.requests.map((each) => each['proxy-authorization'])).toEqual(Array(4).fill(undefined));
});

const forJar = (answer) => (request, response) => request.url === JAR && (answer(response) || true);
it.each([
  ['a 404', forJar((response) => response.writeHead(404).end()), 'not found in the repositories that were asked'],
  ['a refusal', forJar((response) => response.writeHead(401).end()), 'HTTP 401'],
  [
    'a redirect without end',
    forJar((response) => response.writeHead(302, { location: JAR }).end()),
    'more than 5 redirects',
  ],
  [
    'a cut download',
    forJar((response) => response.writeHead(200, { 'content-length': 999 }).write('PK', () => response.destroy())),
    'cut',
  ],
  ['a corrupt download', forJar((response) => response.end('something else')), 'its sha1 checksum is wrong'],
  ['no checksum', (request, response) => request.url !== JAR && response.writeHead(404).end(), 'no checksum'],
])('keeps nothing of %s, and says why', async (_, meddle, said) => {
  const { url } = await serve(CODEC, meddle);
  const { code, stderr, cached } = await download(`${WITH} --repository ${url}`);
  expect([code, stderr.trim().split('\n').at(-1), cached]).toEqual([2, expect.stringContaining(said), []]);
});

it.each([
  ['before its answer', () => true],
  ['in the middle of it', (_, response) => response.writeHead(200).write('PK') || true],
])('gives up on a server that falls silent %s, and asks it no more', async (_, meddle) => {
  const { url, requests } = await serve({}, meddle);
  const downloader = new Downloader(scratch(), { proxies: [], patienceMs: 1000 }, () => {});
  for (const artifact of ['a', 'b'])
    await downloader.fetchAll(
      new Map([[artifact, { kind: 'pom', coordinate: { group: 'g', artifact, version: '1' } }]]),
      () => [{ url: new URL(`${url}/`), headers: {} }],
    );
  expect(requests.filter((each) => each.url.includes('/b/'))).toEqual([]);
  expect(downloader.notChecked).toEqual([{ what: `${url}/`, why: expect.stringContaining('no answer within 1 s') }]);
});
