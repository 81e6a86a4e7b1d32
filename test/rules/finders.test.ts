import { jobJar } from '../support/fake-flink.js';
import { services } from '../support/jar-writer.js';
import { ruleCases, running } from '../support/rule-cases.js';

const FIND = 'find(Ljava/lang/String;Ljava/lang/String;)V';
const LOAD = ['aload_1', 'invokestatic java/lang/Class.forName(Ljava/lang/String;)Ljava/lang/Class;', 'pop'];
const LAST_RESORT = ['aload_0', 'invokevirtual java/lang/String.isBlank()Z', 'ifne on', 'return', 'on:', ...LOAD];
const LISTED = services('org.api.Builder', 'org/other/Builder');

/** An API hands its finder the name of a service, and of a class that is absent. */
const job = (finder, more = {}) => ({
  'job.jar': jobJar(['invokestatic org/api/Client.run()V'], {
    'org/api/Builder': { modifiers: 'public interface' },
    'org/api/Client': running(
      'ldc "org.api.Builder"',
      'ldc "net.usual.Builder"',
      `invokestatic org/api/Finder.${FIND}`,
    ),
    'org/api/Finder': { methods: { [`static ${FIND}`]: finder } },
    'org/other/Builder': { implements: ['org/api/Builder'], methods: { '<init>()V': [] } },
    ...more,
  }),
});

ruleCases('missing-class', {
  "a finder's default is absent, and the service has a provider": { files: job(LAST_RESORT, LISTED), is: 'silent' },
  'the service has none': { files: job(LAST_RESORT), is: 'error', says: 'net.usual.Builder' },
  'the finder loads that class in any case': { files: job(LOAD, LISTED), is: 'error' },
});
