import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { chooseManifest } from '../../src/cluster/image/image-manifest.js';
import { readWorkload } from '../../src/cluster/kubernetes/read-workload.js';
import { readTrace } from '../../src/diagnose/trace/reader.js';
import { bufferSource, withFiles } from '../../src/files/byte-source.js';
import { LayeredTree } from '../../src/files/layered-tree.js';
import { tarEntries } from '../../src/files/tar.js';
import { hoconPaths } from '../../src/jar/hocon.js';
import { newInterpreter } from '../../src/job/python/front-end.js';
import { markerHolds } from '../../src/job/python/markers.js';
import { parseRequirements } from '../../src/job/python/requirements.js';
import { tablesOf } from '../../src/job/python/script-tables.js';
import { WorkerImports } from '../../src/job/python/worker-imports.js';
import { Libraries } from '../../src/libraries/libraries.js';
import { LibrarySource } from '../../src/libraries/library-source.js';
import { mutatedBytes, mutatedText, resultOrRefusal, runs } from '../support/fuzzing.js';
import { tarOf } from '../support/tars.js';

const treeOf = (files) =>
  new LayeredTree([
    {
      entries: Object.entries(files).map(([path, text]) => ({
        path,
        kind: 'file',
        content: bufferSource(Buffer.from(text)),
      })),
    },
  ]);

function readScript(text) {
  const tree = treeOf({ 'job.py': text, 'm.py': 'def g(): pass' });
  const root = { tree, path: '/' };
  const interpreter = newInterpreter({ inputs: {}, local: tree }, [root]);
  interpreter.runModule(interpreter.modules.read('__main__', root, 'job.py'));
  const worker = new WorkerImports(interpreter.modules);
  for (const call of interpreter.calls) worker.addCall(call);
  return [worker.imports, tablesOf(interpreter.calls)];
}

const SCRIPT = `import os, m as n
from pyflink.table import *
from . import (a as b)
class A(B):
    def __init__(self, *a, b=1, **c): self.x = {"k": [a, b]}
@udf(x=1)
def f(x, y="a%s" % 1):
    import re
    try: return f"{x!r}/{y}" if x else n.g()
    except E: raise
a, (b, c) = os.path.join("a", "b").split("/"), [i for i in (1, 2) if not i]
for i in a: b += "{} {0} {k}".format(i, k=A(1).x["k"][0])
if a == 1: pass
elif b: T.create().execute_sql("SELECT 1" 'x').map(lambda v: n.g(v), A())
else:
    with open("q.sql") as q: q.read()
`;
const GRADLE =
  'ext { v = "1" } // c\n/* d */ plugins { id("com.gradleup.shadow") version "9" }\nimplementation "a:b:${v}" + v\napi group: "a", name: "b"\ncompileOnly(libs.a.b)';
const SAVED_TREE = 'runtimeClasspath - R\n+--- a:b:{strictly 1} -> 2\n|    \\--- c:d:1 (*)\n\\--- project :x\n';
const SBT =
  'val v = "1" // c\nval l = Seq("a" %% "b" % s"$v" exclude("c", "d")).map(_ % Provided)\nassembly / x := "a.**" -> "b.@1"';
const readBuild = (files, inputs) => new Libraries(new LibrarySource(treeOf(files), {}, inputs, {}), {}).namedTrees();
const CATALOG =
  '[versions]\nv = { strictly = "1" }\n[libraries]\na-b = { module = "a:b", version.ref = "v" }\n[bundles]\nx = ["a-b"]\n[plugins]\ns = "a:1"';
const POM =
  '<project><parent><artifactId>p</artifactId><relativePath>pom.xml</relativePath></parent><properties><v>${v}1</v></properties><dependencies><dependency><artifactId>a</artifactId><version>${v}</version></dependency></dependencies></project>';
const MANIFEST = `kind: FlinkDeployment
spec:
  mode: standalone
  job: { jarURI: a, args: [-py, b], entryClass: a.PythonDriver }
  flinkConfiguration: &c { a: { b: [c] } }
  podTemplate: { spec: { containers: [{ name: flink-main-container, env: [{ name: A, value: *c }], volumeMounts: [{ name: v, mountPath: /a }] }] } }
---
kind: Job
spec: { template: { spec: { containers: [{ args: [standalone-job, -Da=b, --jars, c] }] } } }`;

const PARSERS = {
  Python: [SCRIPT, readScript],
  requirements: [
    'A_b[c]>=1,<2 ; os_name == "x" \\\n --hash=x\n-r b.txt # c\n./a.whl',
    (text) => parseRequirements(text, 'r.txt'),
  ],
  'a marker': [
    '(python_version < "3.9" or extra == \'a\') and "x" not in sys_platform',
    (text) => markerHolds(text, { python: '3.9', platform: 'linux/amd64' }),
  ],
  Gradle: [GRADLE, (text) => readBuild({ b: text }, { gradle: 'b' })],
  'a saved Gradle tree': [SAVED_TREE, (text) => readBuild({ t: text }, { gradleTree: 't' })],
  sbt: [SBT, (text) => readBuild({ s: text }, { sbt: 's' })],
  'a version catalog': [
    CATALOG,
    (text) => readBuild({ b: GRADLE, 'gradle/libs.versions.toml': text }, { gradle: 'b' }),
  ],
  'a pom': [POM, (text) => readBuild({ 'pom.xml': text }, { pom: 'pom.xml' })],
  Kubernetes: [MANIFEST, (text) => readWorkload(treeOf({ k: text }), ['k'])],
  HOCON: ['a { b.c = ${x} # d\n "e" : [1, { f = """g""" }] }', hoconPaths],
  "an image's manifest": [
    '[{"Config":"c","RepoTags":["a:1"],"Layers":["l"]}]',
    (text) => chooseManifest(treeOf({ 'manifest.json': text, c: '{}' }), '/', 'i', { tag: 'a:1' }),
  ],
};

const SIGNS = [' ', 'a', 'a.', '/', '\n', '(', '"', '${', '\\'];

describe.each(Object.entries(PARSERS))('%s', (_, [sample, read]) => {
  it('gives a result or an InputError when mutated', () => {
    expect(read(sample)).toBeDefined();
    fc.assert(
      fc.property(mutatedText([sample]), (text) => resultOrRefusal(() => read(text)) !== undefined),
      runs(200),
    );
  });

  it('gets through a long run of one sign', () => {
    for (const sign of SIGNS)
      expect(resultOrRefusal(() => read(sample.slice(0, sample.length >> 1) + sign.repeat(10_000)))).toBeDefined();
  });
});

it('reads a mutated trace, and a long run of one sign', async () => {
  const sample =
    "java.lang.NoSuchMethodError: 'void a.B.c()'\\n\\tat a.B.<init>(B.java:1) ~[a.jar:1]\nCaused by: x.YError: class a.B cannot be cast to class a.B\nClasspath: a.jar:b.jar";
  const read = async (text) => {
    expect((await readTrace([Buffer.from(text)])).thrown).toBeInstanceOf(Array);
  };
  await fc.assert(fc.asyncProperty(mutatedText([sample]), read), runs(200));
  for (const sign of SIGNS) await read(`a.BError: ${sign.repeat(200_000)}`);
});

it('reads a mutated tar, or refuses it', async () => {
  const tar = await tarOf({ [`a/${'b'.repeat(120)}`]: 'x', l: { link: 'a' }, h: { hard: 'l' }, 'a/.wh.c': '' });
  const read = (bytes) =>
    withFiles(
      () =>
        resultOrRefusal(() => new LayeredTree([{ entries: tarEntries(bufferSource(bytes), 't') }]).list('l')) !==
        undefined,
    );
  await fc.assert(fc.asyncProperty(mutatedBytes([tar, gzipSync(tar)]), read), runs(300));
});
