import { remember } from '../files/collections.js';
import type { LoadedClass } from '../jvm/loaded-class.js';
import type { Cell } from '../reach/cells.js';
import { derive } from '../reach/computed.js';
import { HOLE } from '../reach/constants.js';
import { EMPTY, isNull, NULL, type Option, SOME, truth, UNKNOWN, type Value } from '../reach/values.js';
import type { OutsideCall, Walker } from '../reach/walker.js';
import { wordsIn } from '../reach/words.js';

const CONFIGURATION = 'org/apache/flink/configuration/';
const TAKES_OPTION = `(L${CONFIGURATION}ConfigOption;`;

/** Flink's ConfigOption and ParameterTool, through which the job's options and arguments decide branches. */
export class Options {
  /** All that can set an option has been read, so one that is not set has its default. */
  isComplete = false;
  private readonly options = new Map<Walker, Map<string, Option>>();

  constructor(private readonly words: readonly string[]) {}

  /** An option of a table or of the configuration. Undefined is a value that is not known. */
  give(walk: Walker, key: string, value: string | undefined): void {
    walk.keysOfJob.add(key);
    for (const word of value ? wordsIn(value) : []) walk.wordsOfJob.add(word);
    walk.flow.put(walk.setting(key), value === undefined ? UNKNOWN.setting : walk.values.text(value), 0);
  }

  evaluate(walk: Walker, call: OutsideCall): boolean {
    const { owner, name, descriptor } = call.ref;
    if (owner.endsWith('Tool') && /^org\/apache\/flink\/.*\/(Abstract|Multiple)?ParameterTool$/.test(owner))
      return this.readArgument(walk, call);
    if (!owner.startsWith(CONFIGURATION)) return false;
    if (/\/ConfigOptions?(\$\w+)?$/.test(owner)) return this.declare(walk, call);
    const [, key, value] = call.args;
    if (!key || !(descriptor.startsWith(TAKES_OPTION) || descriptor.startsWith('(Ljava/lang/String;'))) return false;
    if (name.startsWith('set') && value) {
      walk.flow.combine([key], call.site.doubt, ([each], doubt) => {
        const text = each?.kind === 'option' ? each.key : each?.kind === 'text' ? each.text : undefined;
        if (text) walk.flow.connect(value, walk.setting(text), doubt);
      });
      return false;
    }
    if (!call.result || !/^(get|contains$)/.test(name) || !descriptor.startsWith(TAKES_OPTION)) return false;
    walk.flow.combine([key], call.site.doubt, ([option], doubt) => this.read(walk, call, option as Value, doubt));
    return true;
  }

  private option(walk: Walker, option: Omit<Option, 'id'>): Option {
    const known = remember(this.options, walk, () => new Map<string, Option>());
    const { key, holds, enumType, fallback } = option;
    return remember(known, `${key} ${holds} ${enumType?.name} ${fallback?.id}`, () =>
      walk.values.create<Option>(option),
    );
  }

  /** `ConfigOptions.key("a").intType().defaultValue(1).withDescription(...)`, and the option's own getters. */
  private declare(walk: Walker, call: OutsideCall): boolean {
    const { ref, args } = call;
    const { name } = ref;
    const takesValue = args.length === 2 && (name === 'defaultValue' || name === 'enumType');
    derive(walk, call, args.slice(0, takesValue ? 2 : 1), (first, second) => {
      if (first.kind === 'text' && !first.text.includes(HOLE))
        return this.option(walk, { kind: 'option', key: first.text });
      if (first.kind !== 'option') return isNull(first) ? undefined : UNKNOWN.computed;
      if (name === 'key') return walk.values.text(first.key);
      if (name === 'enumType')
        return this.option(walk, {
          ...first,
          holds: name,
          enumType: second.kind === 'class' ? second.type : undefined,
        });
      if (/Type$|^asList$/.test(name)) return this.option(walk, { ...first, holds: name });
      if (name.startsWith('defaultValue'))
        return args.length === 1 ? (first.fallback ?? NULL) : this.option(walk, { ...first, fallback: second ?? SOME });
      return ref.descriptor.includes(`)L${CONFIGURATION}ConfigOption`) ? first : UNKNOWN.computed;
    });
    return true;
  }

  private read(walk: Walker, { ref, args: [, , override], result }: OutsideCall, option: Value, doubt: number): void {
    const give = (value: Value, at = doubt): void => walk.flow.put(result as Cell, value, at);
    const asked = ref.name === 'contains' ? (value: Value) => truth(!isNull(value)) : (value: Value) => value;
    if (option.kind !== 'option' || !this.isComplete) give(UNKNOWN.setting);
    if (option.kind !== 'option') return;
    walk.flow.combine([walk.setting(option.key)], doubt, ([value], at) =>
      give(asked(converted(walk, option, value as Value)), at),
    );
    if (walk.keysOfJob.has(option.key)) return;
    if (override) walk.flow.connect(override, result as Cell, doubt);
    else give(ref.name === 'getOptional' ? EMPTY : asked(ref.name === 'contains' ? NULL : (option.fallback ?? NULL)));
  }

  /** Without the job's words nothing is known: a check is often run without them. */
  private readArgument(walk: Walker, call: OutsideCall): boolean {
    const { ref, args, result, site } = call;
    const key = walk.flow.constantOf(args[1]);
    if (!result || key?.kind !== 'text' || !/^(get|has$)/.test(ref.name)) return false;
    const at = this.words.findIndex((word) => word === `--${key.text}` || word === `-${key.text}`);
    const word = at === -1 ? undefined : this.words[at + 1];
    const give = (value: Value): void => walk.flow.put(result, value, site.doubt);
    if (at !== -1 && ref.name === 'has') give(truth(true));
    else if (word !== undefined)
      give(converted(walk, { holds: ref.descriptor.endsWith('String;') ? 'stringType' : '' }, walk.values.text(word)));
    // The same tool also reads files and system properties.
    else give(UNKNOWN.given);
    return true;
  }
}

function enumConstant(walk: Walker, type: LoadedClass, text: string): Value | undefined {
  const plain = (name: string): string => name.replace(/[-_]/g, '').toLowerCase();
  const field = type.shape.fields.find(({ name }) => plain(name) === plain(text));
  const member = field && type.member(field);
  return member && walk.flow.constantOf(walk.field(member));
}

/** An option's text as the type that it is declared with. */
function converted(walk: Walker, { holds, enumType }: Pick<Option, 'holds' | 'enumType'>, value: Value): Value {
  if (value.kind !== 'text' || holds === undefined || holds === 'stringType') return value;
  if (holds === 'asList' || holds === 'mapType' || holds === 'memoryType') return SOME;
  if (enumType) return enumConstant(walk, enumType, value.text) ?? UNKNOWN.given;
  if (/^(true|false)$/i.test(value.text)) return truth(value.text.toLowerCase() === 'true');
  return /^-?\d+(\s*[a-z]+)?$/.test(value.text) ? walk.values.number(Number.parseInt(value.text, 10)) : UNKNOWN.given;
}
