import type { Model } from '../../analysis/model.js';
import { simpleName } from '../../jar/names.js';
import { THROWS } from '../../jvm/broken-reference.js';
import { code } from '../support/wording.js';
import type { Judged } from './causes.js';
import { linkageRule } from './describe.js';
import { uniteCopies } from './fixes/copies.js';

/** Two rules for one name that two loaders define, and so is two classes. */

function loadedTwice(_: Model, { reference: { target, found, other } }: Judged): string {
  const [first, second] = [found, other].map((each) => `${each?.jar?.fileName ?? 'the JDK'} (${each?.loader.id})`);
  return `${code(target)} is loaded twice, from ${first} and from ${second}`;
}

const FIX =
  'Keep one copy: give the library the scope `provided`, take it out of lib/, or add its package to `classloader.parent-first-patterns.additional`.';

export const loaderConstraint = linkageRule({
  id: 'loader-constraint',
  title: 'A type that two loaders define is passed between them',
  detects:
    "A class calls or overrides a member of another loader's class, and a type in its signature is a different class for each. Typically a connector in lib/ is parent-first (`org.apache.flink.`) while its library, in both places, is child-first.",
  throws: '`LinkageError: loader constraint violation`.',
  fix: FIX,
  takes: (_, { reference }) => reference.kind === 'loader-constraint',
  message(model, lead) {
    const { holder, partner, member } = lead.reference;
    return `${loadedTwice(model, lead)}, and \`${simpleName(holder.name)}\` shares it with \`${simpleName(partner?.name ?? '')}.${member?.name}\``;
  },
  fixes: uniteCopies,
});

export const classCast = linkageRule({
  id: 'class-cast',
  title: 'A type that two loaders define meets itself',
  detects:
    'A class that is looked up by name, or a service provider, comes from one loader and is used as a type that the caller has from another.',
  throws: '`ClassCastException` of a class to itself, `ServiceConfigurationError: not a subtype`, or `VerifyError`.',
  fix: FIX,
  takes: (_, { reference }) => reference.kind === 'class-cast',
  message(model, lead) {
    const { holder, partner, throws } = lead.reference;
    const role = throws === THROWS.serviceConfiguration ? 'the provider ' : '';
    return `${loadedTwice(model, lead)}, so ${role}${code(partner?.name ?? '')} is not of the type that \`${simpleName(holder.name)}\` expects`;
  },
  fixes: uniteCopies,
});
