import { methodType } from '../bytecode/descriptors.js';
import { dotted, packageOf, simpleName } from '../jar/names.js';
import type { LoadedClass } from '../jvm/loaded-class.js';
import { areSame } from './branches.js';
import { isInstance } from './casts.js';
import { type Cell, cellOf, isFixed } from './cells.js';
import { derive } from './computed.js';
import { HOLE } from './constants.js';
import type { Model } from './parts.js';
import { findsByClass, findsByLoader } from './resources.js';
import { withDoubt } from './site.js';
import { EMPTY, FALSE, isNull, NULL, numberIn, SOME, truth, UNKNOWN, type Value } from './values.js';
import type { OutsideCall, Walker } from './walker.js';

/** What the JDK's methods do with the values that the walk knows. */

/** Properties that every JVM has. Any other is taken as not set. */
const STANDARD_PROPERTY =
  /^(java\.(vm\.|specification\.|runtime\.|class\.|io\.tmpdir|home|vendor|version)|(os|user|file|line|path)\.|sun\.arch\.|(PATH|HOME|USER)$)/;

/** Most maps that `computeIfAbsent` fills are filled in no other way. */
const PUT_OTHERWISE = 4;

const exact = (value: Value): string | undefined =>
  value.kind === 'text' && !value.text.includes(HOLE) ? value.text : undefined;

const passes =
  (index: number, notNull = false): Model =>
  ({ flow }, { args, result, site, giveBack }) => {
    if (giveBack) giveBack(index, notNull, site.doubt);
    else if (result && args[index]) flow.connect(args[index], result, site.doubt, notNull);
  };

const gives =
  (value: Value): Model =>
  ({ flow }, { result, site }) =>
    result && flow.put(result, value, site.doubt);

/** A method of its receiver or first argument alone. Null gives nothing, as it would throw. */
const ofOne =
  (make: (value: Value, walk: Walker) => Value | undefined, otherwise = UNKNOWN.computed): Model =>
  (walk, call) =>
    derive(walk, call, [call.args[0]], (value) => make(value, walk) ?? (isNull(value) ? undefined : otherwise));

const ofText = (make: (text: string) => string | number | boolean, otherwise?: Value): Model =>
  ofOne((value, { values }) => {
    const text = exact(value);
    const made = text === undefined ? undefined : make(text);
    if (made === undefined || Number.isNaN(made)) return undefined;
    return typeof made === 'string' ? values.text(made) : values.number(Number(made));
  }, otherwise);

const comparesTexts =
  (test: (a: string, b: string) => boolean): Model =>
  (walk, call) =>
    derive(walk, call, call.args.slice(0, 2), (a, b) => {
      const [left, right] = [exact(a), exact(b)];
      if (isNull(a) || isNull(b)) return isNull(a) ? undefined : FALSE;
      return left === undefined || right === undefined ? unknownMatch(a, b) : truth(test(left, right));
    });

function unknownMatch(a: Value, b: Value): Value {
  return a === UNKNOWN.setting || b === UNKNOWN.setting ? UNKNOWN.setting : UNKNOWN.match;
}

const equals: Model = (walk, call) =>
  derive(walk, call, call.args.slice(0, 2), (a, b) => {
    const same = areSame(a, b, true);
    return same === undefined ? unknownMatch(a, b) : truth(same);
  });

const ofClass = (make: (name: string) => string, inHand = false): Model =>
  ofOne((value, { values }) => (value.kind === 'class' ? values.text(make(value.type.name), inHand) : undefined), SOME);

const parses = ofOne((value, { values }) => {
  const text = exact(value);
  if (text === undefined) return value.kind === 'number' || value.kind === 'unknown' ? value : undefined;
  return /^-?\d+$/.test(text) ? values.number(Number(text)) : undefined;
});

const parsesBoolean = ofOne((value) =>
  isNull(value)
    ? FALSE
    : value.kind === 'number'
      ? value
      : exact(value) === undefined
        ? value.kind === 'unknown' && value.origin !== 'entry' && value.origin !== 'many'
          ? value
          : UNKNOWN.setting
        : truth(exact(value)?.toLowerCase() === 'true'),
);

function hashOf(text: string): number {
  let hash = 0;
  for (let i = 0; i < text.length; i++) hash = (Math.imul(hash, 31) + text.charCodeAt(i)) | 0;
  return hash;
}

/** Calls the one method of a function that is an argument, with these values. */
function apply(walk: Walker, call: OutsideCall, index: number, args: Cell[], doubt: number, result?: Cell): void {
  const { parameters } = methodType(call.ref.descriptor);
  const descriptor = parameters[index - (call.args.length - parameters.length)] ?? '';
  const type = walk.linker.space.tryLoad(walk.contextLoader, descriptor.slice(1, -1));
  const method = type?.virtualMethods().find(({ info }) => /^(run|get|apply|accept)$/.test(info.name));
  const from = withDoubt(call.site, doubt);
  if (type && method) walk.invokeVirtual(type, method, from, { args: [call.args[index] as Cell, ...args], result });
}

/** The methods of Optional that go one way when it is full, and another when it is empty. */
const onOptional =
  (
    ifFull: (walk: Walker, call: OutsideCall, held: Cell, doubt: number) => void,
    ifEmpty?: (walk: Walker, call: OutsideCall, doubt: number) => void,
  ): Model =>
  (walk, call) => {
    const held = walk.flow.cell();
    const best = new Map<boolean, number>();
    const goOn = (isFull: boolean, doubt: number): void =>
      walk.flow.offer(best, isFull, doubt, () =>
        isFull ? ifFull(walk, call, held, doubt) : ifEmpty?.(walk, call, doubt),
      );
    walk.flow.combine(call.args.slice(0, 1), call.site.doubt, ([value = SOME], doubt) => {
      if (isNull(value)) return;
      const weigh = (kind: string): number =>
        value.kind === 'unknown' ? walk.weigh(`branch ${kind} ${value.origin}`, call.site, undefined) : 0;
      if (value !== EMPTY) {
        walk.flow.put(held, value, doubt + weigh('notNull'));
        goOn(true, doubt + weigh('notNull'));
      }
      if (value === EMPTY || value.kind === 'unknown') goOn(false, doubt + weigh('null'));
    });
  };

const giveHeld = ({ flow }: Walker, { result }: OutsideCall, held: Cell, doubt: number): void =>
  result && flow.connect(held, result, doubt);
const giveEmpty = ({ flow }: Walker, { result }: OutsideCall, doubt: number): void =>
  result && flow.put(result, EMPTY, doubt);

const mapsOptional = onOptional((walk, call, held, doubt) => {
  const mapped = walk.flow.cell();
  apply(walk, call, 1, [held], doubt, mapped);
  derive(walk, call, [mapped], (value) => (isNull(value) ? EMPTY : value));
}, giveEmpty);

/** The value under a constant key is the same in whichever map: keys of settings are seldom reused. */
const getsByKey: Model = (walk, call, parts) => {
  const { args, result, site } = call;
  const [, key, fallback] = args;
  if (!result || !key) return;
  const isGiven = walk.keysOfJob.has(exact(walk.flow.constantOf(key) ?? SOME) ?? '');
  if (fallback && !isGiven) walk.flow.connect(fallback, result, site.doubt);
  if (!isFixed(key)) parts.escapes.all(key, site);
  walk.flow.combine([key], site.doubt, ([value = SOME], doubt) => {
    const text = exact(value);
    if (text) walk.flow.connect(walk.setting(text), result, doubt);
    if (!isGiven) walk.flow.put(result, text ? UNKNOWN.setting : UNKNOWN.entry, doubt);
  });
};

/** A cache holds what its function gave, and whatever else was put in. */
const fillsByKey: Model = (walk, call, { collections, escapes }) => {
  const { args, result, site } = call;
  const made = walk.flow.cell();
  apply(walk, call, 2, [args[1] as Cell], site.doubt, made);
  for (const kept of [args[1] as Cell, made]) escapes.all(kept, site);
  walk.flow.combine(args.slice(0, 1), site.doubt, ([map], doubt) => collections.fill(map as Value, doubt));
  if (!result) return;
  walk.flow.connect(made, result, site.doubt);
  walk.flow.put(result, UNKNOWN.entry, site.doubt + PUT_OTHERWISE);
};

const putsByKey: Model = (walk, { args, site }) => {
  const [key, value] = args.slice(-2);
  const text = exact(walk.flow.constantOf(key) ?? SOME);
  if (text && value) walk.flow.connect(value, walk.setting(text), site.doubt);
  return false;
};

/** Clusters run on Linux, and never on Android. */
function standardProperty({ values, contextLoader }: Walker, key: string): Value {
  const { release } = contextLoader.jdk;
  if (key === 'java.specification.version') return values.text(release === 8 ? '1.8' : String(release));
  if (key === 'java.vm.name') return values.text('OpenJDK 64-Bit Server VM');
  return key === 'os.name' ? values.text('Linux') : SOME;
}

const readsProperty: Model = (walk, { ref, args: [key, fallback], result, site, giveBack }) => {
  if (!result || !key) return;
  walk.flow.combine([key], site.doubt, ([value = SOME], doubt) => {
    const text = exact(value) ?? '';
    const isStandard = STANDARD_PROPERTY.test(text);
    if (isStandard) walk.flow.put(result, standardProperty(walk, text), doubt);
    else if (text && ref.name === 'getProperty') walk.flow.connect(walk.setting(text), result, doubt);
    if (isStandard) return;
    if (!fallback) walk.flow.put(result, ref.name === 'getBoolean' ? FALSE : NULL, doubt);
    else if (giveBack) giveBack(1, false, doubt);
    else walk.flow.connect(fallback, result, doubt);
  });
};

const creates: Model = (walk, { args: [type], result, site }) =>
  walk.flow.combine([type as Cell], site.doubt, ([value = SOME], valueDoubt) => {
    const made = value.kind === 'class' && value.type.isConcrete ? value.type : undefined;
    const doubt =
      valueDoubt + (made ? walk.weigh('reflection', withDoubt(site, valueDoubt), made.method('<init>', '()V')) : 0);
    if (made) walk.construct(made, withDoubt(site, doubt));
    const object = made && (made.file && !walk.isTrusted(made) ? walk.values.object(made) : SOME);
    if (result && !isNull(value)) walk.flow.put(result, object ?? UNKNOWN.unseen, doubt);
  });

/** The JDK looks up the providers of one of its own services. */
const findsProviders =
  (service: string | undefined, tolerant: boolean): Model =>
  (walk, { ref, site }, { reflection }) => {
    const type = walk.linker.space.tryLoad(walk.contextLoader, service ?? ref.owner);
    if (type && site.method) reflection.loadService(type, { loader: 'context', tolerant, maker: type }, site);
    return false;
  };

/** DriverManager asks each driver in turn to connect. */
const connects: Model = (walk, call, parts) => {
  findsProviders('java/sql/Driver', true)(walk, call, parts);
  const driver = walk.linker.space.tryLoad(walk.contextLoader, 'java/sql/Driver') as LoadedClass;
  const connect = driver.virtualMethods().find(({ info }) => info.name === 'connect');
  const args = [cellOf(UNKNOWN.element), call.args[0] as Cell, cellOf(SOME)];
  if (connect) walk.invokeVirtual(driver, connect, call.site, { args, result: call.result });
  return false;
};

const enumConstant: Model = (walk, call, { enums }) =>
  derive(walk, call, call.args, (type, name) => {
    const text = exact(name);
    if (type.kind !== 'class' || text === undefined) return name === UNKNOWN.setting ? name : UNKNOWN.entry;
    return enums.constantsOf(type.type).get(text);
  });

const ofConstant = (make: (constant: { name: string; ordinal: number }, walk: Walker) => Value): Model =>
  ofOne((value, walk) =>
    value.kind === 'object' && value.constant
      ? make(value.constant, walk)
      : value.kind === 'unknown'
        ? value
        : undefined,
  );

/** Only whether a duration is zero is kept, so its unit does not matter. */
const keepsZero = (otherwise: Value): Model => ofOne((value) => (numberIn(value) === 0 ? FALSE : undefined), otherwise);

const TABLE: [owners: string, names: string, model: Model][] = [
  ['util/Objects', 'requireNonNull', passes(0, true)],
  ['util/Objects', 'isNull', ofOne((value) => (value.kind === 'unknown' ? UNKNOWN.match : truth(isNull(value))))],
  ['util/Objects', 'nonNull', ofOne((value) => (value.kind === 'unknown' ? UNKNOWN.match : truth(!isNull(value))))],
  ['util/Objects lang/Object lang/String lang/Enum lang/Boolean lang/Integer', 'equals', equals],
  ['util/Objects lang/Object', 'hash hashCode <init> wait notify notifyAll', gives(UNKNOWN.computed)],
  ['lang/Enum', '<init>', gives(SOME)],
  ['lang/Integer lang/Long lang/Short', 'valueOf parseInt parseLong', parses],
  ['lang/Integer lang/Long lang/Short lang/Number lang/Boolean', 'intValue longValue booleanValue', passes(0, true)],
  ['lang/Boolean', 'valueOf parseBoolean', parsesBoolean],
  ['lang/String', 'hashCode', ofText(hashOf)],
  ['lang/String', 'length', ofText((text) => text.length)],
  ['lang/String', 'isEmpty', ofText((text) => text === '')],
  ['lang/String', 'toLowerCase', ofText((text) => text.toLowerCase(), SOME)],
  ['lang/String', 'toUpperCase', ofText((text) => text.toUpperCase(), SOME)],
  ['lang/String', 'trim strip intern toString', passes(0, true)],
  ['lang/String', 'equalsIgnoreCase', comparesTexts((a, b) => a.toLowerCase() === b.toLowerCase())],
  ['lang/String', 'startsWith', comparesTexts((a, b) => a.startsWith(b))],
  ['lang/String', 'endsWith', comparesTexts((a, b) => a.endsWith(b))],
  ['lang/String', 'contains', comparesTexts((a, b) => a.includes(b))],
  [
    'lang/System',
    'getProperty getenv',
    (walk, call, parts) => call.args.length > 0 && readsProperty(walk, call, parts),
  ],
  ['lang/Boolean lang/Integer lang/Long', 'getBoolean getInteger getLong', readsProperty],
  ['lang/System', 'getSecurityManager', gives(NULL)],
  ['lang/System util/Map util/HashMap util/Hashtable util/Properties', 'put putIfAbsent setProperty', putsByKey],
  ['util/Map util/HashMap util/Hashtable util/Properties', 'get getProperty getOrDefault', getsByKey],
  ['util/concurrent/ConcurrentMap util/concurrent/ConcurrentHashMap util/LinkedHashMap', 'get', getsByKey],
  [
    'util/Map util/HashMap util/concurrent/ConcurrentMap util/concurrent/ConcurrentHashMap',
    'computeIfAbsent',
    fillsByKey,
  ],
  ['lang/Enum', 'valueOf', enumConstant],
  ['lang/Enum', 'ordinal', ofConstant(({ ordinal }, { values }) => values.number(ordinal))],
  ['lang/Enum', 'name toString', ofConstant(({ name }, { values }) => values.text(name))],
  [
    'lang/Object',
    'getClass',
    ofOne((value, { values }) => (value.kind === 'object' ? values.class(value.type) : undefined)),
  ],
  ['lang/Class', 'getName getCanonicalName getTypeName', ofClass(dotted, true)],
  ['lang/Class', 'getSimpleName', ofClass(simpleName)],
  ['lang/Class', 'getPackage getPackageName', ofClass((name) => dotted(packageOf(name)))],
  ['lang/Package', 'getName', passes(0)],
  ['lang/Class', 'desiredAssertionStatus', gives(FALSE)],
  ['lang/Class', 'asSubclass getConstructor getDeclaredConstructor', passes(0)],
  [
    'lang/invoke/MethodHandles$Lookup',
    'findConstructor unreflectConstructor',
    (walk, call, parts) => {
      creates(walk, { ...call, args: call.args.slice(1), result: undefined }, parts);
      return false;
    },
  ],
  ['lang/Class', 'getResource getResourceAsStream', findsByClass],
  ['lang/ClassLoader', 'getResource getResourceAsStream getSystemResource getSystemResourceAsStream', findsByLoader],
  ['lang/Class', 'cast', passes(1)],
  ['lang/Class lang/reflect/Constructor', 'newInstance', creates],
  [
    'lang/Class',
    'isInstance',
    (walk, call) =>
      derive(walk, call, call.args, (type, value) => {
        const fits = type.kind === 'class' ? isInstance(value, type.type) : undefined;
        return fits === undefined ? UNKNOWN.typeTest : truth(fits);
      }),
  ],
  ['lang/Class', 'isAssignableFrom', gives(UNKNOWN.typeTest)],
  [
    'lang/Class',
    'forName',
    (_, call, { reflection }) => reflection.atSink(call, call.ref.descriptor.startsWith('(Ljava/lang/Module') ? 1 : 0),
  ],
  [
    'lang/ClassLoader lang/invoke/MethodHandles$Lookup',
    'loadClass findClass',
    (_, call, { reflection }) => reflection.atSink(call, 1),
  ],
  [
    'util/ServiceLoader',
    'load',
    (_, call, { reflection }) => {
      reflection.atSink(call, 0);
      return false;
    },
  ],
  [
    'lang/Class',
    'getMethod getDeclaredMethod getMethods getDeclaredMethods getField getDeclaredField getFields getDeclaredFields',
    (_, call, { members }) => members.lookUp(call),
  ],
  [
    'lang/reflect/Method lang/reflect/Field',
    'invoke get set',
    (_, call, { members, escapes }) => {
      for (const cell of call.args.slice(1)) escapes.all(cell, call.site);
      members.use(call);
    },
  ],
  ['security/AccessController', 'doPrivileged', (walk, call) => apply(walk, call, 0, [], call.site.doubt, call.result)],
  ['sql/DriverManager', 'getConnection', connects],
  ['sql/DriverManager', 'getDriver getDrivers', findsProviders('java/sql/Driver', true)],
  ['time/Duration', 'ofNanos ofMillis ofSeconds ofMinutes ofHours ofDays', keepsZero(SOME)],
  ['time/Duration', 'toNanos toMillis getSeconds toSeconds', keepsZero(UNKNOWN.computed)],
  ['util/Optional', 'empty', gives(EMPTY)],
  ['util/Optional', 'of', passes(0, true)],
  ['util/Optional', 'ofNullable', ofOne((value) => (isNull(value) ? EMPTY : value))],
  ['util/Optional', 'isPresent', ofOne((value) => (value.kind === 'unknown' ? value : truth(value !== EMPTY)))],
  ['util/Optional', 'isEmpty', ofOne((value) => (value.kind === 'unknown' ? undefined : truth(value === EMPTY)))],
  ['util/Optional', 'get orElseThrow', onOptional(giveHeld)],
  [
    'util/Optional',
    'filter',
    (walk, call, parts) => {
      onOptional((_, __, held, doubt) => {
        giveHeld(walk, call, held, doubt);
        giveEmpty(walk, call, doubt + 1);
      }, giveEmpty)(walk, call, parts);
      parts.escapes.all(call.args[1] as Cell, call.site, 'java/util/function/Predicate');
    },
  ],
  [
    'util/Optional',
    'orElse',
    onOptional(giveHeld, ({ flow }, { args, result }, doubt) => result && flow.connect(args[1] as Cell, result, doubt)),
  ],
  [
    'util/Optional',
    'orElseGet or',
    onOptional(giveHeld, (walk, call, doubt) => apply(walk, call, 1, [], doubt, call.result)),
  ],
  ['util/Optional', 'ifPresent', onOptional((walk, call, held, doubt) => apply(walk, call, 1, [held], doubt))],
  ['util/Optional', 'map flatMap', mapsOptional],
];

const MODELS = new Map<string, Model>(
  TABLE.flatMap(([owners, names, model]) =>
    owners.split(' ').flatMap((owner) => names.split(' ').map((name) => [`java/${owner}.${name}`, model] as const)),
  ),
);
const findsXmlFactory = findsProviders(undefined, false);

export function modelOf({ owner, name }: OutsideCall['ref']): Model | undefined {
  if (owner.startsWith('javax/xml/') && owner.endsWith('Factory') && /^new(Instance|Factory)$/.test(name))
    return findsXmlFactory;
  return MODELS.get(`${owner}.${name}`);
}
