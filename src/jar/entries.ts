import type { NameTable } from '../files/name-table.js';
import { packageOf } from './names.js';

export function isClassEntry(entry: string): boolean {
  return entry.endsWith('.class') && !entry.endsWith('-info.class');
}

export function isClassAt(table: NameTable, place: number): boolean {
  return table.endsWith(place, '.class') && !table.endsWith(place, '-info.class');
}

export function classPlacesIn(table: NameTable): number[] {
  return table.where((place) => isClassAt(table, place));
}

/** Whether a folder is META-INF/ or lies in it, where no class is found by its own name. */
export function isMetadata(folder: string): boolean {
  return folder === 'META-INF' || folder.startsWith('META-INF/');
}

/** The class of an entry, which may lie under META-INF/versions/. */
export function classOfEntry(entry: string): string {
  return (entry.startsWith('META-INF/') ? entry.replace(/^META-INF\/versions\/\d+\//, '') : entry).slice(
    0,
    -'.class'.length,
  );
}

export function packageAt(table: NameTable, place: number): string {
  const folder = table.folderAt(place);
  return isMetadata(folder) ? packageOf(classOfEntry(table.nameAt(place))) : folder;
}

export function hasClasses(table: NameTable): boolean {
  for (let place = 0; place < table.size; place++) if (isClassAt(table, place)) return true;
  return false;
}
