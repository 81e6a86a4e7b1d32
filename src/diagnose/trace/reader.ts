import { splitClassPath } from '../../cluster/cluster.js';
import { baseName } from '../../files/file-tree.js';
import { isJarName } from '../../flink/jar-names.js';
import { eachLine, unpasted } from './lines.js';
import type { Symptom } from './symptoms.js';
import { symptomOf } from './symptoms.js';

export interface Frame {
  /** Dotted. */
  className: string;
  method: string;
  source: string;
  /** From the `~[name.jar:version]` that Log4j appends. */
  jar?: string;
}

export interface Thrown {
  /** The type and the first line of the message, as the trace has them. */
  headline: string;
  /** With the lines of the message that follow. */
  text: string;
  frames: Frame[];
  /** It was logged in passing, or thrown as the process shut down. */
  isAside: boolean;
}

export interface Trace {
  /** Those that may be class path failures, each once, in the order of the text. */
  thrown: (Thrown & { symptom: Symptom })[];
  /** The first few others. */
  others: Thrown[];
  /** File names on a `Classpath:` line of the log. */
  classpath: string[];
  flinkVersion?: string;
}

const MOST = { thrown: 200, others: 50, frames: 40, text: 4000 };
const WORTH_READING = /Error|Exception|ERROR|\bat |Class[pP]ath:|Version: |Could not|Cannot |No |Multiple |Found \d/;
const FRAME =
  /(?:^|[\s>|])at (?:[\w.@$-]{0,100}\/){0,2}([\w$.]{1,300}(?:\/0x\w+)?)\.([\w$<>-]{0,200}) ?\(([^()]{0,200})\)(?:\s*~?\[([^\]:]{1,200}\.jar))?/;
const HEADER =
  /(?<![\w.$])(?:(?:[a-z_][\w$]{0,60}\.){1,12}[\w$]{0,80}|[A-Z]\w{0,60})(?:Error|Exception)(?:\$\w+)?(?=:|\s*$|"|\s+\w+ \[)/;
const LEVEL = /\d\s+\[?(TRACE|DEBUG|INFO|WARN|ERROR|FATAL)\b/;

/** Picks throwables out of text by their own shape, so that no prefix or log format matters. */
class TraceReader {
  readonly trace: Trace = { thrown: [], others: [], classpath: [] };
  private readonly seen = new Map<string, Thrown>();
  private open: Thrown | undefined;
  private isAside = false;
  private skipped = '';

  line(raw: string): void {
    const wantsMessage = this.open?.frames.length === 0 && this.open.text.length < MOST.text;
    if (!wantsMessage && !WORTH_READING.test(raw)) {
      if (raw !== '') this.skipped = raw;
      return;
    }
    // A logger writes its own line before a throwable's.
    this.noteLevel(this.skipped);
    this.skipped = '';
    for (const line of unpasted(raw)) this.piece(line);
  }

  private noteLevel(line: string): void {
    const level = LEVEL.exec(line.slice(0, 120))?.[1];
    if (level) this.isAside = /TRACE|DEBUG|INFO/.test(level) && !/fail/i.test(line);
  }

  private piece(whole: string): void {
    const classpath = /\bClass[pP]ath: (\S+)/.exec(whole)?.[1];
    if (classpath && this.trace.classpath.length === 0)
      this.trace.classpath = splitClassPath(classpath).map(baseName).filter(isJarName);
    const line = whole.slice(0, 2 * MOST.text);
    this.trace.flinkVersion ??=
      /(?:flink-dist(?:_2\.\d+)?-|\(Version: )([12]\.\d+\.\d+)/.exec(line)?.[1] ??
      (classpath && /flink-dist[\w.]*-([\d.]*\d)/.exec(classpath)?.[1]);
    const frame = FRAME.exec(line);
    if (frame) {
      const [, className = '', method, source = '', jar] = frame;
      // Markdown takes `<init>` for a tag, and swallows it.
      if (this.open && this.open.frames.length < MOST.frames)
        this.open.frames.push({ className, method: method || '<init>', source, jar });
      return;
    }
    const header = HEADER.exec(line);
    if (!header) this.noteLevel(line);
    if (/Exception in thread "(?!main)/.test(line) && this.seen.size > 0) this.isAside = true;
    const text = line.slice(header?.index ?? 0).trim();
    if (!header && LEVEL.test(line.slice(0, 120)) && !symptomOf(text)) this.close();
    else if (!header && this.open?.frames.length === 0 && !symptomOf(text)) this.open.text += `\n${text}`;
    else if (header || symptomOf(text)) {
      this.close();
      this.open = { headline: text.slice(0, MOST.text), text, frames: [], isAside: this.isAside };
    }
  }

  close(): void {
    const { open, trace } = this;
    this.open = undefined;
    if (!open) return;
    open.isAside ||= open.frames.some(({ className }) => className.includes('ShutdownHook'));
    const symptom = symptomOf(open.text);
    const key = symptom ? `${symptom.kind} ${symptom.names}` : open.headline;
    const earlier = this.seen.get(key);
    if (earlier) {
      // A wrapper repeats its cause's message, and only the cause has the frames that matter.
      const isWrapper = symptom && !isOwnWording(earlier.headline) && isOwnWording(open.headline);
      if ((isWrapper || earlier.frames.length === 0) && open.frames.length > 0)
        Object.assign(earlier, { ...open, isAside: earlier.isAside });
      earlier.isAside &&= open.isAside;
    } else if (symptom && trace.thrown.length < MOST.thrown) {
      const thrown = { ...open, symptom };
      this.seen.set(key, thrown);
      trace.thrown.push(thrown);
    } else if (!symptom && trace.others.length < MOST.others) {
      this.seen.set(key, open);
      trace.others.push(open);
    }
  }
}

function isOwnWording(headline: string): boolean {
  return /^java\.(lang|util|io)\.(\w+Error|Class(NotFound|Cast)Exception|InvalidClassException)/.test(headline);
}

export async function readTrace(chunks: AsyncIterable<Uint8Array> | Iterable<Uint8Array>): Promise<Trace> {
  const reader = new TraceReader();
  await eachLine(chunks, (line) => reader.line(line));
  reader.close();
  return reader.trace;
}
