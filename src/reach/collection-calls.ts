import { COLLECTION } from './collections.js';
import type { Model } from './parts.js';
import { withDoubt } from './site.js';
import { ALWAYS_EMPTY, FALSE, isNull, SOME, TRUE, UNKNOWN, type Value } from './values.js';
import type { OutsideCall } from './walker.js';

/** What the methods of the JDK's collections tell of one that is empty. */

const tests =
  (ifEmpty: Value, otherwise: Value): Model =>
  ({ flow }, { args: [receiver], result, site }, { collections }) => {
    if (!result || !receiver) return;
    const give = (value: Value) => (doubt: number) => flow.put(result, value, doubt);
    collections.whenFilled(receiver, site.doubt, give(otherwise), give(ifEmpty));
    // The walk may never see where the receiver comes from.
    flow.atLast(site.doubt, () => flow.valuesOf(receiver).every(isNull) && give(otherwise)(site.doubt));
  };

const views: Model = ({ flow }, { args: [receiver], result, site }) => {
  if (!result || !receiver) return;
  flow.read(receiver, {
    receive: (value, doubt) =>
      isNull(value) || flow.put(result, value.kind === 'collection' ? value : SOME, Math.max(doubt, site.doubt)),
  });
  flow.atLast(site.doubt, () => flow.valuesOf(receiver).every(isNull) && flow.put(result, SOME, site.doubt));
};

const copies: Model = ({ flow }, { args: [receiver, source], result, site }, { collections }) => {
  if (result) flow.put(result, UNKNOWN.computed, site.doubt);
  if (!receiver || !source) return;
  const filled = flow.cell();
  collections.whenFilled(source, site.doubt, (doubt) => flow.put(filled, SOME, doubt));
  flow.combine([receiver, filled], site.doubt, ([value], doubt) => collections.fill(value as Value, doubt));
};

const loops: Model = (_, { args: [receiver, action], site, ref }, { collections, escapes }) => {
  const type = ref.descriptor.slice(2, ref.descriptor.indexOf(';'));
  let least = Number.POSITIVE_INFINITY;
  if (!receiver || !action) return;
  collections.whenFilled(receiver, site.doubt, (doubt) => {
    if (doubt < least) escapes.all(action, withDoubt(site, doubt), type);
    least = Math.min(least, doubt);
  });
};

const givesEmpty: Model = ({ flow }, { result, site }) => result && flow.put(result, ALWAYS_EMPTY, site.doubt);

const BY_NAME: Record<string, Model> = {
  hasNext: tests(FALSE, UNKNOWN.element),
  isEmpty: tests(TRUE, UNKNOWN.computed),
  size: tests(FALSE, UNKNOWN.computed),
  contains: tests(FALSE, UNKNOWN.match),
  containsKey: tests(FALSE, UNKNOWN.match),
  iterator: views,
  values: views,
  keySet: views,
  entrySet: views,
  forEach: loops,
};

export function collectionModelOf({ owner, name, descriptor }: OutsideCall['ref']): Model | undefined {
  if (owner === 'java/util/Collections') {
    if (/^empty(List|Set|Map)$/.test(name)) return givesEmpty;
    return /^(unmodifiable|synchronized)/.test(name) ? views : undefined;
  }
  if (!COLLECTION.test(owner)) return undefined;
  if (/^(<init>|addAll|putAll)$/.test(name) && /^\(Ljava\/util\/(Collection|Map);\)/.test(descriptor)) return copies;
  return name === 'of' && descriptor.startsWith('()')
    ? givesEmpty
    : Object.hasOwn(BY_NAME, name)
      ? BY_NAME[name]
      : undefined;
}

/** Whether a method leaves the collection that it is called on as empty as it was. */
export function addsNothing({ owner, name }: OutsideCall['ref']): boolean {
  return (
    COLLECTION.test(owner) && /^(<init>|get.*|next|remove.*|clear|poll|peek|stream|toArray|sort|indexOf)$/.test(name)
  );
}
