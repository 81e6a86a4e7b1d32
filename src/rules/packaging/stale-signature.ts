import { staleSignatures } from '../../jar/signatures.js';
import type { Draft, Rule } from '../rule.js';
import { loadedClasses } from '../support/certainty.js';
import { DROP_SIGNATURES } from '../support/edits.js';
import { foreignJars, stableName } from '../support/origins.js';
import { listed } from '../support/wording.js';

export const staleSignature: Rule = {
  id: 'stale-signature',
  title: 'A jar keeps signature files that no longer match it',
  detects:
    "A `META-INF/*.SF` whose digests do not fit the jar's manifest, as when a signed library is shaded. It is a warning when the job loads nothing from that jar, or the signature uses only SHA-1, which recent JDKs may ignore.",
  throws: '`SecurityException: Invalid signature file digest for Manifest main attributes`.',
  fix: 'Leave `META-INF/*.SF`, `*.DSA`, `*.RSA` and `*.EC` out when shading.',
  check: (model) =>
    foreignJars(model.deployment).flatMap((jar): Draft | [] => {
      const stale = staleSignatures(jar);
      if (stale.length === 0) return [];
      const isFatal = stale.some(({ isWeak }) => !isWeak) && loadedClasses(model).some((type) => type.jar === jar);
      return {
        key: stableName(model.deployment, jar),
        severity: isFatal ? 'error' : 'warning',
        phase: 'submission',
        message: `${jar.fileName} keeps the signature file ${listed(stale.map(({ entry }) => entry))}, which does not match its manifest, so the JVM loads no class from it`,
        throws: 'java.lang.SecurityException',
        subjects: stale.map(({ entry }) => entry),
        jars: [jar.path],
        fixes: [DROP_SIGNATURES],
      };
    }),
};
