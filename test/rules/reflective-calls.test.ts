import { jobJar } from '../support/fake-flink.js';
import { jar } from '../support/jar-writer.js';
import { having, ruleCases, running } from '../support/rule-cases.js';

const CALL = [
  ...['ldc org/tool/Extra', 'ldc "run"', 'iconst_0', 'anewarray java/lang/Class'],
  'invokevirtual java/lang/Class.getMethod(Ljava/lang/String;[Ljava/lang/Class;)Ljava/lang/reflect/Method;',
  ...['aconst_null', 'iconst_0', 'anewarray java/lang/Object'],
  'invokevirtual java/lang/reflect/Method.invoke(Ljava/lang/Object;[Ljava/lang/Object;)Ljava/lang/Object;',
  'pop',
];
const DIRECT = ['invokestatic org/tool/Extra.run()V'];

/** A library calls, under a handler, a method that needs a class which its neighbour lacks. */
const job = (call, caught, handler, before = [], library = 'com/acme/Other') => ({
  'job.jar': jobJar(['invokestatic org/tool/Library.run()V']),
  'flink/lib/tool.jar': jar({
    'org/tool/Library': running(
      `try start end caught ${caught}`,
      ...[...before, 'start:', ...call, 'end:', 'return', 'caught:', handler].flat(),
    ),
    'org/tool/Extra': running('invokestatic com/acme/Codec.open()V'),
  }),
  'flink/lib/acme.jar': jar({ [library]: having('open') }),
});
const WRAPPER = 'java/lang/reflect/InvocationTargetException';
const TEST = 'invokestatic java/lang/Thread.interrupted()Z';
const SKIP = ['iconst_1', 'ifeq after'];
const NOTES = ['astore_0', 'aload_0', 'invokevirtual java/lang/Throwable.printStackTrace()V', 'after:'];
const THROW = ['aconst_null', 'athrow'];

ruleCases('missing-class', {
  'the class is there': { files: job(CALL, WRAPPER, 'athrow', [], 'com/acme/Codec'), is: 'silent' },
  'the handler runs on into other work, which may throw': {
    files: job(CALL, WRAPPER, [...NOTES, TEST, 'ifeq fine', ...THROW, 'fine:'], SKIP),
    is: 'note',
  },
  'it runs on into a throw': { files: job(CALL, WRAPPER, [...NOTES, ...THROW], SKIP), is: 'error' },
  'reflection wraps the error, and the library goes on': { files: job(CALL, WRAPPER, 'pop'), is: 'note' },
  'it goes on after any exception': { files: job(CALL, 'java/lang/Exception', 'pop'), is: 'note' },
  'it throws the wrapper again': { files: job(CALL, WRAPPER, 'athrow'), is: 'error' },
  'it catches something else': { files: job(CALL, 'java/lang/RuntimeException', 'pop'), is: 'error' },
  'a direct call wraps nothing': { files: job(DIRECT, 'java/lang/Exception', 'pop'), is: 'error' },
});
