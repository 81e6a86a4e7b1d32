import type { FileMember } from '../bytecode/class-file.js';
import { ACC } from '../bytecode/class-shape.js';
import type { LoadedMember } from '../jvm/loaded-class.js';
import { Table } from '../jvm/table.js';
import type { Site } from './site.js';

const LONGEST_TEST = 48;

/**
 * Libraries ask `isEmpty(text)` or `areEqual(a, b)` of everything, so the answers for all callers together decide
 * nothing. Each call of such a helper gets values of its own, and so does a helper below it.
 */
export class SmallTests {
  private readonly known = new Table<LoadedMember, boolean>();

  private isOne(method: LoadedMember): boolean {
    if (!(method.access & ACC.static)) return false;
    const info = method.info as FileMember;
    return (
      this.known.get(method) ??
      this.known.set(
        method,
        info.descriptor.endsWith(';)Z') && (info.code?.()?.bytes.length ?? LONGEST_TEST) < LONGEST_TEST,
      )
    );
  }

  isFollowedApart(method: LoadedMember, from: Site): boolean {
    if (!this.isOne(method)) return false;
    const further = from.caller?.method;
    return !(from.method && further && this.isOne(from.method) && this.isOne(further));
  }
}
