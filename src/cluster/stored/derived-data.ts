import { readFileSync, writeFileSync } from 'node:fs';
import { brotliCompressSync, brotliDecompressSync } from 'node:zlib';
import type { MemberRef } from '../../bytecode/class-file.js';
import { lazy } from '../../files/collections.js';
import { packageFile } from '../../files/package-data.js';

/** Facts about each stock release that lie beside the pack, as compressed JSON. scripts/stock/ makes them. */
export interface DerivedData<T> {
  all(): Record<string, T>;
  write(byVersion: Record<string, T>): void;
}

function derivedData<T>(path: string): DerivedData<T> {
  const all = lazy(
    () => JSON.parse(brotliDecompressSync(readFileSync(packageFile(path))).toString()) as Record<string, T>,
  );
  return {
    all,
    write: (byVersion) => writeFileSync(packageFile(path), brotliCompressSync(JSON.stringify(byVersion))),
  };
}

export const MEMBER_USES = [
  'getstatic',
  'putstatic',
  'getfield',
  'putfield',
  'invokevirtual',
  'invokespecial',
  'invokestatic',
  'invokeinterface',
] as const;

/** A field or a method, and how it is used. */
export interface NeededMember extends MemberRef {
  use: (typeof MEMBER_USES)[number];
}

/** For each class of the SQL client's jar that runs when the client starts: the members that it then needs. */
export const SQL_CLIENT_NEEDS = derivedData<Record<string, NeededMember[]>>('data/sql-client-needs.json.br');

/** PyFlink's modules, each with the names that it binds; null for a module whose names are computed. */
export const PYFLINK_NAMES = derivedData<Record<string, string[] | null>>('data/pyflink-names.json.br');
