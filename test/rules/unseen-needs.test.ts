import { jar, services } from '../support/jar-writer.js';
import { descriptor, managing, pom, published, shade, shadedJob, tag } from '../support/repository.js';
import { having, ruleCases, running } from '../support/rule-cases.js';

const inputs = { repositories: ['repo'] };
const TOOL = { 'org/tool/Sender': { modifiers: 'interface' } };
const FAST = { 'com/acme/http/Fast': { implements: ['org/tool/Sender'] } };
const LISTED = { ...FAST, ...services('org.tool.Sender', 'com/acme/http/Fast') };
const PLAIN = { 'com/acme/http/Plain': {} };
const OTHER = { 'org/tool/Slow': { implements: ['org/tool/Sender'] }, ...services('org.tool.Sender', 'org/tool/Slow') };
/** No code is seen to ask for a provider. */
const idle = (http, needs, more = shade(), bundled = {}, main = []) => ({
  ...published('org.tool:tool:1', [], TOOL),
  ...published('org.tool:all:1', ['org.tool:tool:1', 'com.acme:http:2'], {}),
  ...published('com.acme:http:2', [], http),
  ...shadedJob(main, needs, { ...TOOL, ...bundled }, more),
});
const USES_TOOL = ['ldc org/tool/Sender', 'pop'];
const PROVIDED = ['org.tool:tool:1', 'com.acme:http:2 provided'];
const EXCLUDED = ['org.tool:all:1 !com.acme:http'];
const dropping = (pattern) => shade(tag('artifactSet', tag('excludes', tag('exclude', pattern))));
const filtering = (entry) =>
  shade(
    tag(
      'filters',
      tag('filter', tag('artifact', '*:*'), tag('excludes', tag('exclude', entry), tag('exclude', 'META-INF/*.SF'))),
    ),
  );

ruleCases('left-out', {
  'a filter drops a service file': {
    files: idle(LISTED, ['org.tool:all:1'], filtering('META-INF/services/org.tool.Sender'), FAST),
    inputs,
    is: 'warning',
    says: 'Nothing lists `com.acme.http.Fast` as a provider of `org.tool.Sender`',
  },
  'it drops another file': {
    files: idle(LISTED, ['org.tool:all:1'], filtering('a.txt'), LISTED),
    inputs,
    is: 'silent',
  },
  'a provider is left to the cluster': {
    files: idle(LISTED, PROVIDED),
    inputs,
    is: 'warning',
    says: 'org.tool.Sender',
  },
  'the only provider is excluded': {
    files: idle(LISTED, EXCLUDED, shade(), {}, USES_TOOL),
    inputs,
    is: 'warning',
    says: 'excludes http 2',
  },
  'the job uses nothing of that service': { files: idle(LISTED, EXCLUDED), inputs, is: 'silent' },
  'it is excluded in favour of another': {
    files: idle(LISTED, EXCLUDED, shade(), OTHER, USES_TOOL),
    inputs,
    is: 'silent',
  },
  'shading drops a library by its name': {
    files: idle(PLAIN, ['org.tool:tool:1', 'com.acme:http:2'], dropping('com.acme:http')),
    inputs,
    is: 'warning',
    says: 'leaves http 2 to the cluster',
  },
  'it drops a whole group': {
    files: idle(PLAIN, ['org.tool:all:1'], dropping('com.acme:*')),
    inputs,
    is: 'silent',
  },
  'it drops only annotations': {
    files: idle({ 'com/acme/Null': { modifiers: 'annotation' } }, ['org.tool:all:1'], dropping('com.acme:http')),
    inputs,
    is: 'silent',
  },
  'a scope takes from a library what it needs': {
    files: idle(PLAIN, ['org.tool:all:1', 'com.acme:http:2 provided']),
    inputs,
    is: 'warning',
  },
  'only the job is compiled against it': { files: idle(PLAIN, PROVIDED), inputs, is: 'silent' },
  'it is a binding for SLF4J': {
    files: idle({ ...LISTED, 'org/slf4j/impl/StaticLoggerBinder': {} }, PROVIDED),
    inputs,
    is: 'silent',
  },
});

const CLIENT = { 'org/tool/Client': running('invokestatic org/tool/core/Core.open()V') };
const movedOn = (core) => {
  const [old, next] = [{ 'org/tool/core/Core': having('open') }, { 'org/tool/core/Core': having('start') }];
  return {
    ...published('org.tool:client:4', [`${core}:4`], CLIENT),
    ...published(`${core}:4`, [], old),
    ...published(`${core}:5`, [], next),
    ...shadedJob([], ['org.tool:client:4'], { ...CLIENT, ...next }, shade() + managing(`${core}:5`)),
  };
};
const inLib = (needs) => ({
  ...shadedJob([], needs, {}),
  'flink/lib/client-4.jar': jar({
    ...CLIENT,
    ...descriptor('org.tool:client:4', pom('org.tool:client:4', ['org.tool:core:4'])),
  }),
});

ruleCases('unmet-dependency', {
  'the build moves one module of a project on': {
    files: movedOn('org.tool:core'),
    inputs,
    is: 'warning',
    says: 'client 4 was built against core 4; the jar has 5',
  },
  'it moves on a library of another project': { files: movedOn('com.acme:core'), inputs, is: 'silent' },
  'a jar of lib/ that the build counts on lacks a dependency': {
    files: inLib(['org.tool:client:4 provided']),
    is: 'warning',
  },
  'the build does not know that jar': { files: inLib([]), is: 'silent' },
});
