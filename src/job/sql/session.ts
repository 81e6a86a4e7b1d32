import type { Query } from './query.js';
import { type Declaration, type FunctionDeclaration, optionOf } from './script.js';

export type Relation = { table: Declaration } | { view: Query };

const SEPARATOR = '\0';

/** The names of one table environment at one moment, as CatalogManager and FunctionCatalog resolve them. */
export class Session {
  private catalog = 'default_catalog';
  private database = 'default_database';
  private readonly catalogs = new Map<string, Declaration>();
  private readonly tables = { temporary: new Map<string, Relation>(), permanent: new Map<string, Relation>() };
  private readonly routines = {
    system: new Map<string, FunctionDeclaration>(),
    temporary: new Map<string, FunctionDeclaration>(),
    permanent: new Map<string, FunctionDeclaration>(),
  };

  addCatalog(catalog: Declaration): void {
    this.catalogs.set(catalog.name, catalog);
  }

  useCatalog(name: string): void {
    if (name === this.catalog) return;
    const declared = this.catalogs.get(name);
    const usual = name === 'default_catalog' ? 'default_database' : 'default';
    this.catalog = name;
    this.database = (declared && optionOf(declared, 'default-database')?.value) ?? usual;
  }

  useDatabase(name: string[]): void {
    [this.catalog, this.database] = this.qualified([...name, '']) as [string, string];
  }

  /** Such a catalog may bring its own way of making tables. */
  isInCustomCatalog(name: string[]): boolean {
    const declared = this.catalogs.get(this.qualified(name)[0] as string);
    return declared !== undefined && optionOf(declared, 'type')?.value !== 'generic_in_memory';
  }

  qualified(name: string[]): string[] {
    return [...[this.catalog, this.database].slice(0, Math.max(0, 3 - name.length)), ...name];
  }

  keyOf(name: string[]): string {
    return this.qualified(name).join(SEPARATOR);
  }

  relations(temporary: boolean): Map<string, Relation> {
    return temporary ? this.tables.temporary : this.tables.permanent;
  }

  allRelations(): Relation[] {
    return [...this.tables.temporary.values(), ...this.tables.permanent.values()];
  }

  /** A temporary object hides a permanent one. */
  find(name: string[]): Relation | undefined {
    return this.tables.temporary.get(this.keyOf(name)) ?? this.tables.permanent.get(this.keyOf(name));
  }

  functions(temporary: boolean, system: boolean): Map<string, FunctionDeclaration> {
    return system ? this.routines.system : temporary ? this.routines.temporary : this.routines.permanent;
  }

  /** A function's own name is the one part that ignores case. */
  functionKey(name: string[], system: boolean): string {
    const own = (name.at(-1) ?? '').toLowerCase();
    return system ? own : this.keyOf([...name.slice(0, -1), own]);
  }

  private systemFunction(name: string[]): FunctionDeclaration | undefined {
    return name.length === 1 ? this.routines.system.get(this.functionKey(name, true)) : undefined;
  }

  qualifiedFunction(name: string[]): string[] {
    return this.systemFunction(name) ? name : this.qualified(name);
  }

  findFunction(name: string[]): FunctionDeclaration | undefined {
    const key = this.functionKey(name, false);
    return this.systemFunction(name) ?? this.routines.temporary.get(key) ?? this.routines.permanent.get(key);
  }

  dropDatabase(name: string[]): void {
    this.dropUnder(this.keyOf([...name, '']));
  }

  dropCatalog(name: string): void {
    this.catalogs.delete(name);
    this.dropUnder(name + SEPARATOR);
  }

  /** Temporary objects outlive their database. */
  private dropUnder(prefix: string): void {
    for (const place of [this.tables.permanent, this.routines.permanent])
      for (const key of place.keys()) if (key.startsWith(prefix)) place.delete(key);
  }
}
