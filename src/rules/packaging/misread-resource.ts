import { SERVICE } from '../../flink/services.js';
import { defectsOf } from '../../jar/defects.js';
import { SERVICES } from '../../jar/jar.js';
import { dotted } from '../../jar/names.js';
import { THROWS } from '../../jvm/broken-reference.js';
import { DOUBT } from '../../reach/doubt.js';
import type { Draft, Rule } from '../rule.js';
import { loadedClasses } from '../support/certainty.js';
import { foreignJars, stableName } from '../support/origins.js';

export const misreadResource: Rule = {
  id: 'misread-resource',
  title: 'The JVM cannot read a manifest or service file',
  detects:
    'A manifest or a file under META-INF/services/ with a byte-order mark, in UTF-16, or with a line that the JVM refuses or drops. It is an error when the job is seen to need that file. The rest of the check goes by what was meant.',
  throws: '`IOException: invalid header field`, or `ServiceConfigurationError: Illegal provider-class name`.',
  fix: 'Save the file as UTF-8 with no byte-order mark, and end its last line.',
  check(model) {
    const { deployment } = model;
    const asked = model.walks.flatMap(({ reflection }) =>
      reflection.services.filter(({ site }) => site.doubt <= DOUBT.failurePath),
    );
    const services = [
      ...asked.map(({ service }) => dotted(service.name)),
      ...(model.tableApi ? [SERVICE.factory] : []),
    ];
    return foreignJars(deployment).flatMap((jar) =>
      defectsOf(jar).map(({ entry, line, why, fatal }): Draft => {
        const isNeeded = entry.startsWith(SERVICES)
          ? services.includes(entry.slice(SERVICES.length))
          : loadedClasses(model).some((type) => type.jar === jar);
        return {
          key: `${stableName(deployment, jar)} ${entry}`,
          severity:
            fatal && isNeeded
              ? 'error'
              : fatal && !(deployment.hasJob && entry.startsWith(SERVICES))
                ? 'warning'
                : 'note',
          phase: 'submission',
          message: `The JVM ${fatal ? 'refuses' : 'misreads'} ${entry} of ${jar.fileName}: ${why}`,
          throws: fatal
            ? entry.startsWith(SERVICES)
              ? THROWS.serviceConfiguration
              : 'java.io.IOException'
            : undefined,
          subjects: [entry],
          jars: [jar.path],
          location: { file: `${jar.path}!/${entry}`, line },
          fixes: [
            { description: `fix ${entry}, save it as UTF-8 with no byte-order mark, and rebuild ${jar.fileName}` },
          ],
        };
      }),
    );
  },
};
