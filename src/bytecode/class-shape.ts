/** Access flags of classes and members (JVMS 4.1, 4.5, 4.6). */
export const ACC = {
  public: 0x1,
  private: 0x2,
  protected: 0x4,
  static: 0x8,
  final: 0x10,
  bridge: 0x40,
  native: 0x100,
  interface: 0x200,
  abstract: 0x400,
  synthetic: 0x1000,
  annotation: 0x2000,
  enum: 0x4000,
} as const;

export interface Member {
  readonly access: number;
  readonly name: string;
  readonly descriptor: string;
}

/** What linking needs to know of a class, whether it comes from a class file or from the JDK's API data. */
export interface ClassShape {
  readonly name: string;
  readonly access: number;
  readonly superName: string | undefined;
  readonly interfaceNames: readonly string[];
  readonly fields: readonly Member[];
  readonly methods: readonly Member[];
  /** Its members are unknown, so nothing can be said to be missing from it. */
  readonly opaque?: boolean;
}

export function opaqueShape(name: string): ClassShape {
  return {
    name,
    access: ACC.public,
    superName: 'java/lang/Object',
    interfaceNames: [],
    fields: [],
    methods: [],
    opaque: true,
  };
}

/** A member's key: `open(I)V` for a method, `size:I` for a field. */
export function signatureOf({ name, descriptor }: Pick<Member, 'name' | 'descriptor'>): string {
  return descriptor[0] === '(' ? name + descriptor : `${name}:${descriptor}`;
}

/** The method that a signature stands for. */
export function methodNamed(signature: string): Pick<Member, 'name' | 'descriptor'> {
  const open = signature.lastIndexOf('(');
  return { name: signature.slice(0, open), descriptor: signature.slice(open) };
}

/** Class file version 52 is Java 8. */
export function javaReleaseOf(majorVersion: number): number {
  return majorVersion - 44;
}
