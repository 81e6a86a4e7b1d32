import type * as Commander from 'commander';
import { diskTree } from '../files/disk-tree.js';
import { InputError } from '../files/input-error.js';
import { packageVersion, requirePackage } from '../files/package-data.js';
import { nearNames } from '../files/suggest.js';
import { kindOf } from '../project/kinds.js';
import { printable } from '../report/printable.js';
import { COMMANDS, type CommandSpec, commandNamed } from './commands.js';
import { type Flag, spellingsOf } from './flags.js';
import { columnsOf, type Host } from './host.js';
import type { Request } from './request.js';
import { sortWords } from './words.js';

const { Command, CommanderError, Option } = requirePackage('commander') as typeof Commander;
type Command = Commander.Command;

const NAME = 'flink-inspect';
const EXIT_CODES = 'Exit codes: 0 nothing at or above --fail-on; 1 findings; 2 no check was made.';
/** Flags longer than this get their description on the next line. */
const TERM_WIDTH = 28;

/** Commander sees only long forms, since `sortWords` has turned Flink's spellings into those; help shows them all. */
class FlagOption extends Option {
  readonly term: string;

  constructor(flag: Flag) {
    super(`--${flag.name}${flag.value ? ` <${flag.value}>` : ''}`, flag.help);
    this.term = `${spellingsOf(flag).join(', ')} ${flag.value ?? ''}`.trim();
  }
}

function examplesOf(examples: string[]): string {
  return `\nExamples:\n${examples.map((words) => `  ${NAME} ${words}`).join('\n')}`;
}

function addCommand(program: Command, spec: CommandSpec, values: Request['values']): Command {
  const command = program
    .command(spec.name)
    .summary(spec.summary)
    .description(spec.description)
    .usage(spec.usage)
    .addHelpText('after', examplesOf(spec.examples));
  for (const { title, flags } of spec.groups) {
    for (const flag of flags) {
      const option = new FlagOption(flag).helpGroup(title);
      if (flag.name === 'help') command.addHelpOption(option);
      else command.addOption(option);
      command.on(`option:${flag.name}`, (value?: string) => {
        values.set(flag.name, [...(values.get(flag.name) ?? []), value ?? '']);
      });
    }
  }
  return command;
}

function newProgram({ stdout }: Host): Command {
  const examples = COMMANDS.slice(0, 3).flatMap((spec) => spec.examples.slice(0, 1));
  const program = new Command(NAME)
    .description('Says what will break on the class path of a Flink job, why, and how to fix it. It needs no JVM.')
    .usage('COMMAND [flags]')
    .version(packageVersion(), '-V, --version', 'show the version')
    .helpOption('-h, --help', 'show this text; each command has its own')
    .helpCommand('help [COMMAND]', "a command's flags and examples")
    .enablePositionalOptions()
    .exitOverride()
    .configureOutput({
      writeOut: (text) => stdout.write(text),
      writeErr: () => undefined,
      getOutHelpWidth: () => columnsOf(stdout),
    });
  const usual = program.createHelp();
  return program.addHelpText('after', `${examplesOf(examples)}\n\n${EXIT_CODES}`).configureHelp({
    minWidthToWrap: 20,
    optionTerm: (option) => (option instanceof FlagOption ? option.term : option.flags),
    subcommandTerm: (command) => command.name(),
    formatItem(term, termWidth, description, helper) {
      const width = Math.min(termWidth, TERM_WIDTH);
      const fits = term.length <= width;
      return (fits ? '' : `  ${term}\n`) + usual.formatItem.call(helper, fits ? term : '', width, description, helper);
    },
  });
}

function unknownCommand(word: string): InputError {
  const names = [...COMMANDS.map(({ name }) => name), '--help', '--version'];
  const near = nearNames(word, names)[0] ?? names.find((name) => [...name].sort().join() === [...word].sort().join());
  if (near) return new InputError(word, `no such command; did you mean ${near}?`);
  const forgotten = /^-|[./]/.test(word);
  return new InputError(word, `no such command; ${forgotten ? `try ${NAME} check ${word} ...` : `see ${NAME} --help`}`);
}

function checkOperands({ name, usage, operands: { least, most } }: CommandSpec, operands: string[]): void {
  const expected = `the usage is ${NAME} ${name} ${usage}`;
  if (operands.length < least) throw new InputError(name, `needs ${usage.split(' ')[operands.length]}; ${expected}`);
  if (operands.length > most) throw new InputError(operands[most] ?? name, `one word too many; ${expected}`);
}

/** Undefined when the words asked only for help or the version, which is then printed. */
export function parse(words: string[], host: Host): Request | undefined {
  const [first = '--help', ...rest] = words;
  const spec = commandNamed(first);
  if (!spec && !['help', '--help', '-h', '--version', '-V'].includes(first)) throw unknownCommand(first);
  if (first === 'help' && rest[0] !== undefined && !commandNamed(rest[0])) throw unknownCommand(rest[0]);
  const values: Request['values'] = new Map();
  const program = newProgram(host);
  for (const each of spec ? [spec] : COMMANDS) addCommand(program, each, values).action(() => undefined);
  const sorted = spec && sortWords(rest, spec, (word) => kindOf(diskTree(host.cwd), word));
  try {
    program.parse([first, ...(sorted?.flags ?? rest)], { from: 'user' });
  } catch (error) {
    if (!(error instanceof CommanderError)) throw error;
    if (error.exitCode === 0) return undefined;
    throw new InputError(first, error.message.replace(/^error: /, ''));
  }
  if (!spec || !sorted) return undefined;
  checkOperands(spec, sorted.operands);
  if (sorted.jobArguments.length > 0) values.set('arguments', sorted.jobArguments);
  for (const [name, value] of sorted.noted) values.set(name, [value]);
  return { spec, values, ...sorted };
}

function describeFailure(error: unknown, debug: boolean): string {
  const message = printable(error instanceof Error ? error.message : String(error));
  const advice = debug ? '' : '; --debug shows where';
  const line = error instanceof InputError ? message : `internal error: ${message}${advice}`;
  const trace = debug && error instanceof Error ? (error.stack?.split('\n').map(printable) ?? []) : [];
  return `${[`${NAME}: ${line}`, ...trace].join('\n')}\n`;
}

/** Runs the command with the words after its name, and gives its exit code. It never rejects. */
export async function run(words: string[], host: Host): Promise<number> {
  try {
    const request = parse(words, host);
    // With no words at all, a script has lost its arguments, and must not pass.
    if (!request) return words.length === 0 ? 2 : 0;
    // Loaded only now, so that --help starts none of the analysis.
    const { perform } = await import('./actions.js');
    host.beforeWork?.();
    return await perform(request, host);
  } catch (error) {
    host.stderr.write(describeFailure(error, words.includes('--debug')));
    return 2;
  }
}
