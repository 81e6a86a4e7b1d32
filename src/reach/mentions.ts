import { annotationsOf } from '../bytecode/annotations.js';
import { FileMember, type MemberRef } from '../bytecode/class-file.js';
import { ACC } from '../bytecode/class-shape.js';
import type { MethodBody, Step } from '../bytecode/method-body.js';
import { isInvoke, OP } from '../bytecode/opcodes.js';
import { unique } from '../files/collections.js';
import type { Jar } from '../jar/jar.js';
import { SERVICES } from '../jar/jar.js';
import { classNamesIn, packageOf, slashed } from '../jar/names.js';
import type { LoadedClass } from '../jvm/loaded-class.js';
import { DOUBT } from './doubt.js';
import type { Reflection } from './reflection.js';
import { calledBackFrom, moreDoubtful, type Site } from './site.js';
import type { Text } from './values.js';
import type { Walker } from './walker.js';
import { wordsIn } from './words.js';

const RESOURCE = /^\/?(META-INF\/[\w./$-]+|[\w./-]+\.(properties|xml|json|conf|ya?ml))$/;
const FOLDER = /^\/?META-INF\/[\w./-]+\/$/;
const TAKES_DEFAULT = /default|^orElse$|^getProperty$/i;
const PACKAGE_NAME = /^[a-z]\w*(\.[a-z]\w*)+$/;
const COMPILERS_ANNOTATION = /^(java|kotlin|scala)\//;
const LARGEST_RESOURCE = 1 << 18;

/** Whether a step may keep the class that it is given, as against only reading its name or comparing it. */
function mayKeep(body: MethodBody, step: Step): boolean {
  const [op, ref] = [body.op(step), body.ref(step)];
  if (!isInvoke(op)) return op !== OP.ifAcmpeq && op !== OP.ifAcmpne;
  if (!ref || ref.owner === 'java/lang/Class' || /^(getLog(ger)?|equals|get|contains(Key)?)$/.test(ref.name))
    return false;
  return !ref.owner.startsWith('java/') || ref.owner.startsWith('java/util/');
}

/** Classes that reached code names and is not seen to create. A container or a mapper may do so, by reflection. */
export class Mentions {
  /** Names in resources that reached code reads, which no class has. */
  readonly absent: { name: string; resource: string; jar: Jar; site: Site }[] = [];
  /** The resources that reached code names, each with its least doubt. */
  readonly resources = new Map<string, number>();
  private readonly scanned = new Map<string, number>();
  private readonly annotated = new Map<LoadedClass, number>();

  constructor(
    private readonly walk: Walker,
    private readonly reflection: Reflection,
  ) {}

  noteLiteral(type: LoadedClass, body: MethodBody, step: Step, site: Site): void {
    const { walk } = this;
    const users = body.users(step);
    if (!site.method || !users.some((user) => mayKeep(body, user))) return;
    this.reflection.mayLoadService(type, site);
    if (walk.isOwnCode(site.method.owner)) {
      this.reflection.mention(type, 'job', site);
      if (type.isInterface) this.noteAnnotations(type, site);
    } else {
      const isStored = users.every((user) => !isInvoke(body.op(user)));
      this.reflection.mention(type, isStored ? 'literal stored' : 'literal passed', site);
    }
  }

  /** `taker` is what it is handed to. */
  noteConstant(value: Text, taker: MemberRef | undefined, site: Site): void {
    if (!site.method) return;
    const { owner } = site.method;
    if (this.walk.isOwnCode(owner)) {
      for (const word of wordsIn(value.text)) this.walk.wordsOfJob.add(word);
      if (!taker?.owner.startsWith('java/') && PACKAGE_NAME.test(value.text))
        this.scan(owner, slashed(value.text), site);
    }
    if (taker && TAKES_DEFAULT.test(taker.name)) this.walk.defaults.add(value.text.toLowerCase());
    if (value.isClassName) this.reflection.mentionName(value, taker, site);
    else if (FOLDER.test(value.text)) this.readFolder(value.text.replace(/^\//, ''), owner, site);
    else if (RESOURCE.test(value.text)) this.readResource(value.text.replace(/^\//, ''), owner, site);
  }

  /** A container that is given one of the job's packages creates the classes in it that bear an annotation. */
  private scan({ jar, loader }: LoadedClass, packageName: string, site: Site): void {
    const { walk } = this;
    walk.flow.offer(this.scanned, packageName, site.doubt, () => {
      const packages = [...(jar?.packages() ?? [])].filter((name) => `${name}/`.startsWith(`${packageName}/`));
      for (const name of packages.flatMap((each) => jar?.classesIn(each) ?? [])) {
        const type = walk.isOwnCode({ name, loader, jar }) ? walk.linker.space.tryLoad(loader, name) : undefined;
        const file = type?.file;
        const annotations = file && walk.linker.space.guarding(file, () => annotationsOf(file).types);
        if (type && annotations?.some((each) => !COMPILERS_ANNOTATION.test(each)))
          this.reflection.mention(type, 'job', site);
      }
    });
  }

  /** A library with a folder of plug-ins reads the file that is named as the job's URL or option is. */
  private readFolder(folder: string, holder: LoadedClass, site: Site): void {
    const loader = this.reflection.contextFor(holder);
    this.walk.flow.atLast(site.doubt, () => {
      for (const word of this.walk.wordsOfJob)
        if (/^[\w-]+$/.test(word) && loader.resourceJars(folder + word).length > 0)
          this.readResource(folder + word, holder, site, true);
    });
  }

  private readResource(name: string, holder: LoadedClass, site: Site, isPicked = false): void {
    const { walk, reflection } = this;
    const loader = reflection.contextFor(holder);
    walk.flow.offer(this.resources, name, site.doubt, () => {
      const service =
        name.startsWith(SERVICES) && walk.linker.space.tryLoad(loader, slashed(name.slice(SERVICES.length)));
      if (service) reflection.mayLoadService(service, site);
      for (const { jar } of service ? [] : loader.resourceJars(name)) {
        const text = (jar.archive.entry(name)?.size ?? 0) > LARGEST_RESOURCE ? '' : (jar.text(name) ?? '');
        const names = classNamesIn(text);
        const isJobs = isPicked || walk.isOwnCode(holder);
        // The longer a list of defaults, the fewer of them a job uses.
        const from = isJobs ? site : moreDoubtful(site, Math.floor(Math.log2(names.length || 1)));
        for (const each of names) {
          const type = walk.linker.space.tryLoad(loader, slashed(each));
          if (type) reflection.mention(type, isJobs ? 'job resource' : 'resource', from);
          else this.absent.push({ name: slashed(each), resource: name, jar, site });
        }
      }
    });
  }

  /** Annotations tell a container which methods to call, and which other classes to create. */
  noteAnnotations(type: LoadedClass, site: Site): void {
    const { walk } = this;
    const { file } = type;
    if (!file || walk.framework.owns(type)) return;
    walk.flow.offer(this.annotated, type, site.doubt, () =>
      walk.linker.space.guarding(file, () => {
        const whose = walk.isOwnCode(type) ? 'job' : 'library';
        const found = [file, ...file.fields, ...file.methods].map(annotationsOf);
        // An annotation's own annotations say what handles it.
        const types = unique(found.flatMap((each) => each.types));
        const above = types.flatMap((name) => {
          const annotation = walk.linker.space.tryLoad(type.loader, name);
          if (annotation) walk.touch(annotation, site);
          return annotation?.file ? annotationsOf(annotation.file) : [];
        });
        if (whose === 'job' && [...types, ...above.flatMap((each) => each.types)].some((name) => name.endsWith('Scan')))
          this.scan(type, packageOf(type.name), site);
        const named = [...found, ...above].flatMap(({ classes }) => classes);
        for (const name of named) {
          const other = walk.linker.space.tryLoad(type.loader, name);
          if (other) this.reflection.mention(other, whose === 'job' ? 'job annotation' : 'annotation', site);
        }
        for (const method of type.declaredMethods()) {
          const { info } = method;
          if (!(info instanceof FileMember) || info.name[0] === '<' || info.access & ACC.abstract) continue;
          if (!annotationsOf(info).types.some((name) => !/Null|Deprecated|SafeVarargs|Visible/i.test(name))) continue;
          const doubt = whose === 'job' ? DOUBT.namedClass : walk.weigh('annotated', site, method);
          walk.enter(method, calledBackFrom(moreDoubtful(site, doubt), 0), walk.values.object(type));
        }
      }),
    );
  }
}
