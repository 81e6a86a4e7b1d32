import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { ClassFile, TAG } from '../../src/bytecode/class-file.js';
import {
  isConditional,
  isGoto,
  isSwitch,
  jumpTarget,
  nextInstruction,
  switchTargets,
} from '../../src/bytecode/opcodes.js';
import { folder, jdkTool, write } from './support/jvm.js';

const EVERY = Number(process.env.JAVAP_EVERY ?? 12);

const EXTRACT = `
import java.net.URI;
import java.nio.file.*;
public class Extract {
  public static void main(String[] args) throws Exception {
    Path modules = FileSystems.getFileSystem(URI.create("jrt:/")).getPath("/modules");
    int count = 0;
    for (String module : new String[] {"java.base", "jdk.compiler"}) {
      for (Path path : Files.walk(modules.resolve(module)).sorted().toArray(Path[]::new)) {
        if (!path.toString().endsWith(".class") || path.toString().endsWith("-info.class")) continue;
        if (count++ % ${EVERY} == 0) Files.copy(path, Files.createDirectories(Paths.get(args[0])).resolve(count + ".class"));
      }
    }
  }
}`;

const all = (text: string, pattern: RegExp) => [...text.matchAll(pattern)].map((match) => match.slice(1).join(' '));
const unquoted = (lines: string[]) => lines.map((line) => line.replaceAll('"', ''));

function asJavapReads(text: string) {
  const [head, members] = text.split(/^\{$/m);
  const body = members.split(/^\}$/m)[0];
  return {
    header: unquoted(all(head, /^ {2}(?:major version: |flags: \(|(?:this|super)_class: #\d+ +\/\/ )([^\s)]+)/gm)),
    references: unquoted(all(head, /^ +#(\d+) = (?:Class|Fieldref|Methodref|InterfaceMethodref) .*?\/\/ +(.*)$/gm)),
    members: all(body, /^ {4}descriptor: (.*)\n {4}flags: \((0x\w+)\)/gm),
    instructions: all(body, /^ +(\d+): (?!default)[a-z]/gm),
    jumps: all(body, /^ +(?:\d+: (?:if\w+|goto\w*) +|(?:-?\d+|default): )(\d+)$/gm).sort(),
    handlers: unquoted(all(body, /^ +(\d+) +(\d+) +(\d+) +(?:Class )?(any|[\w/$]{4,})$/gm)).filter((line) =>
      /[a-z]/.test(line),
    ),
  };
}

function asWeRead(file: ClassFile) {
  const hex = (flags) => `0x${flags.toString(16).padStart(4, '0')}`;
  const reference = (index) => {
    if (file.tagOf(index) === TAG.class) return `${index} ${file.className(index)}`;
    const { owner, name, descriptor } = file.memberRef(index);
    return `${index} ${owner}.${name}:${descriptor}`;
  };
  const indexes = [TAG.class, TAG.field, TAG.method, TAG.interfaceMethod].flatMap((tag) => file.constantsOf(tag));
  const codes = file.methods.flatMap((method) => method.code() ?? []);
  const [instructions, jumps] = [[], []];
  for (const { bytes } of codes) {
    for (let pc = 0; pc < bytes.length; pc = nextInstruction(bytes, pc)) {
      instructions.push(String(pc));
      if (isSwitch(bytes[pc])) jumps.push(...switchTargets(bytes, pc));
      else if (isConditional(bytes[pc]) || isGoto(bytes[pc])) jumps.push(jumpTarget(bytes, pc));
    }
  }
  return {
    header: [String(file.majorVersion), hex(file.access), file.name, ...(file.superName ? [file.superName] : [])],
    references: indexes.sort((a, b) => a - b).map(reference),
    members: [...file.fields, ...file.methods].map(({ descriptor, access }) => `${descriptor} ${hex(access)}`),
    instructions,
    jumps: jumps.map(String).sort(),
    handlers: codes.flatMap(({ handlers }) =>
      handlers.map(({ start, end, target, catches }) => `${start} ${end} ${target} ${catches ?? 'any'}`),
    ),
  };
}

it("reads a sample of the JDK's own classes as javap does", () => {
  execFileSync('java', [write('Extract.java', EXTRACT), join(folder, 'sample')]);
  const names = readdirSync(join(folder, 'sample'));
  const listings = jdkTool('javap', ['-v', '-p', ...names.map((name) => `sample/${name}`)])
    .replaceAll('\r\n', '\n')
    .split(/^Classfile /m)
    .slice(1);
  expect(names.length).toBeGreaterThan(500);
  expect(listings).toHaveLength(names.length);
  for (const [index, name] of names.entries()) {
    const file = new ClassFile(readFileSync(join(folder, 'sample', name)), name);
    expect(asWeRead(file), file.name).toEqual(asJavapReads(listings[index]));
  }
});
