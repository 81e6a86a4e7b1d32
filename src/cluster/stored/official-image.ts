import { compareVersions } from '../../flink/releases.js';
import type { Cluster } from '../cluster.js';
import { releaseNamed, stockCluster, stockPatchFor } from './stock.js';

const OFFICIAL = /^((index\.|registry-1\.)?docker\.io\/)?((library|apache)\/)?flink(:|@|$)/;
/** From eclipse-temurin, on which the images are built. It decides the order of lib/. */
const LOCALE = { LANG: 'en_US.UTF-8', LC_ALL: 'en_US.UTF-8' };

export function isOfficialImage(reference: string): boolean {
  return OFFICIAL.test(reference);
}

/** What a tag such as `1.20.2-scala_2.12-java17` says. */
export function readTag(reference: string): { version?: string; scala?: string; java?: number } {
  const tag = /:([^:/@]*)(@.*)?$/.exec(reference.replace(/@.*/, ''))?.[1] ?? '';
  return {
    version: releaseNamed(tag.replace(/(?<=\d)-.*/, '')),
    scala: /scala_(\d\.\d+)/.exec(tag)?.[1],
    java: Number(/java(\d+)/.exec(tag)?.[1]) || undefined,
  };
}

/** The stock data as an official image. `declared` is the release to take where the tag names none. */
export function officialImage(reference: string, declared?: string): Cluster | undefined {
  const { version = declared, scala = '2.12', java } = readTag(reference);
  if (!version || !stockPatchFor(version)) return undefined;
  const stock = stockCluster(version);
  // Up to 1.14 Scala lies inside flink-dist, and the stock data has the build for 2.11.
  const hasOtherScala = compareVersions(version, '1.15') < 0 && scala !== '2.11';
  const why = `${reference} has Scala ${scala}, and the stock data of this release has 2.11; give the image with --image`;
  return {
    ...stock,
    env: { ...stock.env, ...LOCALE },
    runtime: { java: java ?? stock.runtime.java },
    standsFor: { version, isOfficialImage: true, hasOtherScala },
    notChecked: hasOtherScala ? [{ what: "the job's use of Scala", why }] : [],
  };
}
