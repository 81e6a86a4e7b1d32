import type { Release } from '../../../flink/releases.js';
import { dotted, slashed, splitRelocation } from '../../../jar/names.js';
import { libraryName } from '../../../libraries/coordinates.js';
import { isFlinkName } from '../../../rules/support/origins.js';
import { changeIn, type Member, memberHistory } from '../flink-history.js';
import type { Failure } from '../reader.js';

import { classesIn } from '../wordings.js';
import {
  type Advice,
  buildFor,
  callersOf,
  isOf,
  type Known,
  SCALA,
  SCALA_FIX,
  userOf,
  versionsSentence,
} from './known.js';

function absentFromFlink(
  owning: string,
  member: Member,
  user: string,
  release: Release | undefined,
): Advice | undefined {
  const { having, lacking } = memberHistory(owning, member);
  const change = changeIn({ having, lacking });
  const fix = buildFor(release);
  if (having.length === 0 && lacking.length === 0) return undefined;
  if (release && having.includes(release.minor)) {
    return {
      cause: `Flink ${release.minor} has it, so another jar's copy of the class was loaded, or another patch release's`,
      fix: 'take the jar that holds classes of another Flink release out of lib/, or out of the job',
    };
  }
  if (change)
    return { cause: `it ${change.words}, so ${user} was built for another release than the one that loaded`, fix };
  // The stock data starts at one release, and what came or went with that one looks like no change.
  return having.length > 0
    ? {
        cause: `every Flink from ${having[0]} to ${having.at(-1)} has it, so the class that loaded is of an older Flink: the cluster's own, or a copy in some jar`,
        fix,
      }
    : {
        cause: `no Flink from ${lacking[0]} to ${lacking.at(-1)} has it in this form, so ${user} was built for an older or a newer one`,
        fix,
      };
}

export function absentMember(failure: Failure, known: Known): Advice {
  const { owners, release } = known;
  const { names, member: memberName, descriptor } = failure.symptom;
  const [user] = callersOf(failure);
  const owning = names[0] ?? (user && memberName ? owners.ownerOfField(user, memberName) : undefined);
  if (!owning)
    return user
      ? {
          cause: `${userOf(failure, known)} uses that field, and another version of its class was loaded than it was made for`,
          fix: `use the versions of its dependencies that ${userOf(failure, known)} declares`,
        }
      : {
          fix: "find the class in the trace's first frame, and use the versions of Flink and of the libraries that it was built for",
        };
  const member: Member | undefined = memberName ? { name: memberName, descriptor } : undefined;
  const ofFlink =
    member && isFlinkName(slashed(owning)) && absentFromFlink(slashed(owning), member, userOf(failure, known), release);
  if (ofFlink) return ofFlink;
  if (owning.startsWith('java.'))
    return {
      cause: `${userOf(failure, known)} was compiled for a newer Java than the cluster's`,
      fix: "compile with `--release` set to the cluster's Java",
    };
  const owner = owners.of(dotted(splitRelocation(slashed(owning)).original), callersOf(failure));
  if (!owner) return {};
  const library = libraryName(owner.library);
  const versions = owners.versions(owner.library, owning, member);
  const wanted = versions.lacking.length > 0 ? versions.having.at(-1) : undefined;
  return {
    cause: `${names[0] ? 'its class' : `its class, \`${owning}\`,`} ${isOf(owner)}, and another version was loaded than ${userOf(failure, known)} was compiled against`,
    library,
    details: [versionsSentence(versions)],
    fix:
      library === SCALA
        ? SCALA_FIX
        : `keep one version of ${library}${wanted ? ` that has it, such as ${wanted}` : `: the one that ${userOf(failure, known)} needs`}`,
  };
}

/** The class lacks a method that its supertype declares: either the supertype gained it, or it lost its default. */
export function unimplemented(failure: Failure, { owners, release }: Known): Advice {
  const { names, member: memberName, descriptor } = failure.symptom;
  const [receiver = '', declarer] = names;
  const receiverOwner = owners.of(receiver);
  const library = receiverOwner && libraryName(receiverOwner.library);
  const unknown = {
    cause:
      'the class and its supertype come from versions that do not go together; which is the newer cannot be told from the trace',
    library,
    fix: `use the versions of its dependencies that ${library ?? `the jar of \`${receiver}\``} declares`,
  };
  const twin = classesIn(failure.text).find(
    (name) => splitRelocation(slashed(name)).prefix && !isFlinkName(slashed(name)),
  );
  if (twin && !splitRelocation(slashed(receiver)).prefix) {
    return {
      cause: `its supertype's method has \`${twin}\` in its signature, and the class was compiled against that library under its own name`,
      library,
      fix: 'keep either the shaded jar (such as a `flink-sql-` one) or the thin ones, and compile against the one that is kept',
    };
  }
  if (!declarer || !memberName) return unknown;
  const member = { name: memberName, descriptor };
  if (declarer.startsWith('java.'))
    return {
      cause: `it is older than the \`${declarer}\` of this Java`,
      library,
      fix: `use a newer ${library ?? 'version of its library'}`,
    };
  const change = isFlinkName(slashed(declarer)) ? changeIn(memberHistory(slashed(declarer), member)) : undefined;
  if (change) {
    const side = change.came && change.went ? 'another' : change.came ? 'an older' : 'a newer';
    return {
      cause: `the method ${change.words}, so the class was built for ${side} Flink than the one that loaded`,
      library,
      fix: buildFor(release),
    };
  }
  const owner = owners.of(declarer);
  const versions = owner && owners.versions(owner.library, declarer, member);
  if (!owner || !versions?.having[0] || !versions.lacking[0]) return unknown;
  const isOlder = owners.versions(owner.library, declarer).having.at(-1) === versions.having.at(-1);
  const declaring = libraryName(owner.library);
  return {
    cause: `the class was built for ${isOlder ? 'an older' : 'a newer'} ${declaring} than the one that loaded`,
    library: library ?? declaring,
    details: [versionsSentence(versions)],
    fix: `use ${isOlder ? 'a newer' : 'an older'} ${library ?? 'version of its library'}, or ${declaring} ${versions.lacking.at(-1)}`,
  };
}
