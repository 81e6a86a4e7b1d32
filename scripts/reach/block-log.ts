import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { bodyOf } from '../../src/bytecode/body-reader.js';
import { FileMember } from '../../src/bytecode/class-file.js';
import type { LoadedMember } from '../../src/jvm/loaded-class.js';
import { cached, digest } from '../corpus/cache.js';
import { leftByHealthyRun } from '../corpus/lot/local-flink.js';
import type { Seed } from '../corpus/lot/seeds.js';
import { artifacts } from '../corpus/maven.js';
import { runTool } from '../corpus/shell.js';

const SOURCE = fileURLToPath(new URL('BlockLog.java', import.meta.url));

function agent(): string {
  const folder = cached(`agent/${digest(readFileSync(SOURCE, 'utf8'))}`, (into) => {
    const asm = artifacts('+org.ow2.asm:asm-tree:9.7');
    // On the boot class path, where the code of every loader can call it.
    const manifest = `Premain-Class: blocklog.BlockLog\nBoot-Class-Path: agent.jar\n${asm.map((jar) => `  ${jar}\n`).join('')}`;
    writeFileSync(join(into, 'manifest'), manifest);
    runTool('javac', ['-cp', asm.join(':'), '-d', '.', SOURCE], into);
    runTool('jar', ['cfm', 'agent.jar', 'manifest', 'blocklog'], into);
  });
  return join(folder, 'agent.jar');
}

/** Whether the block that holds an offset of a method ran. */
export type Ran = (method: LoadedMember, pc: number) => boolean;

/** Runs a seed on real Flink, once. Gives each block of its own and its libraries' code that ran, in order. */
export function blockLog(seed: Seed): { place: string; firstCaller?: string }[] {
  const log = leftByHealthyRun(seed, 'blocks.log', `-javaagent:${agent()}=/srv/data/blocks.log`);
  return readFileSync(log, 'utf8')
    .split('\n')
    .map((line) => line.split('\t'))
    .map(([place = '', firstCaller]) => ({ place, firstCaller }));
}

export function blocksRun(seed: Seed): Ran {
  const ran = new Set(blockLog(seed).map(({ place }) => place));
  return ({ owner, info, signature }, pc) => {
    const blocks = pc > 0 && info instanceof FileMember ? bodyOf(info)?.blocks : undefined;
    const start = blocks?.find((block) => block.start <= pc && pc <= block.last)?.start ?? 0;
    return ran.has(`${owner.name} ${signature} ${start}`);
  };
}
