import { expect, it } from 'vitest';
import { create } from '../support/class-writer.js';
import { flinkHome } from '../support/fake-flink.js';
import { jar } from '../support/jar-writer.js';
import { having } from '../support/rule-cases.js';
import { checkFiles, problems } from '../support/scratch.js';

const GET_LOGGER = 'getLogger(Ljava/lang/String;)Lorg/slf4j/Logger;';
const SLF4J = {
  'org/slf4j/LoggerFactory': {},
  'org/slf4j/Logger': { modifiers: 'interface' },
  'org/slf4j/ILoggerFactory': { modifiers: 'interface', methods: { [GET_LOGGER]: null } },
};
const BINDING = jar({
  'org/slf4j/impl/StaticLoggerBinder': {
    methods: {
      'getLoggerFactory()Lorg/slf4j/ILoggerFactory;': [...create('org/apache/logging/slf4j/Factory'), 'areturn'],
    },
  },
  'org/apache/logging/slf4j/Factory': {
    implements: ['org/slf4j/ILoggerFactory'],
    methods: { [GET_LOGGER]: ['invokestatic org/apache/logging/log4j/LogManager.start()V', 'aconst_null', 'areturn'] },
  },
});
const api = (version, method) => ({
  [`flink/lib/log4j-api-${version}.jar`]: jar({ 'org/apache/logging/log4j/LogManager': having(method) }),
});

it.each([
  ['is of one release', api('2.17.1', 'start'), []],
  ['has a newer API that still fits', api('2.20.0', 'start'), []],
  ['has a newer API that does not', api('2.20.0', 'begin'), ['error missing-method']],
  ['has no API', {}, ['error missing-class']],
])('asks for a logger as Flink starts, where Log4j %s', async (_, files, expected) => {
  const home = flinkHome('1.20.1', { dist: SLF4J });
  const report = await checkFiles({ ...home, 'flink/lib/log4j-slf4j-impl-2.17.1.jar': BINDING, ...files });
  expect(problems(report)).toEqual(expected);
});
