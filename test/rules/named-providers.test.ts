import { create } from '../support/class-writer.js';
import { anInterface, jobJar } from '../support/fake-flink.js';
import { jar, services } from '../support/jar-writer.js';
import { having, ruleCases } from '../support/rule-cases.js';

const STRING = 'Ljava/lang/String;';
const OPEN = 'open()Lorg/store/Store;';
const provider = (name, store) => ({
  implements: ['org/store/Provider'],
  methods: { [`identifier()${STRING}`]: [`ldc "${name}"`, 'areturn'], [OPEN]: [...create(store), 'areturn'] },
});
const store = (...body) => ({ implements: ['org/store/Store'], methods: { 'read()V': body } });

/** The provider `remote` makes a store that calls a method which is gone. */
const files = (main: string[], inLibrary: string[] = []) => ({
  'job.jar': jobJar([...main, 'invokestatic org/store/Stores.read()V']),
  'flink/lib/http.jar': jar({ 'org/http/Client': having('other') }),
  'flink/lib/store.jar': jar({
    'org/store/Provider': anInterface([`identifier()${STRING}`, OPEN]),
    'org/store/Store': anInterface(['read()V']),
    'org/store/LocalProvider': provider('local', 'org/store/Local'),
    'org/store/RemoteProvider': provider('remote', 'org/store/Remote'),
    'org/store/Local': store(),
    'org/store/Remote': store('invokestatic org/http/Client.get()V'),
    'org/store/Stores': {
      methods: {
        [`static defaultValue(${STRING})V`]: [],
        'static read()V': [
          ...inLibrary,
          'ldc org/store/Provider',
          'invokestatic java/util/ServiceLoader.load(Ljava/lang/Class;)Ljava/util/ServiceLoader;',
          'invokevirtual java/util/ServiceLoader.iterator()Ljava/util/Iterator;',
          'invokeinterface java/util/Iterator.next()Ljava/lang/Object;',
          'checkcast org/store/Provider',
          `invokeinterface org/store/Provider.${OPEN}`,
          'invokeinterface org/store/Store.read()V',
        ],
      },
    },
    ...services('org.store.Provider', 'org/store/LocalProvider', 'org/store/RemoteProvider'),
  }),
});
const byDefault = (name) => [`ldc "${name}"`, `invokestatic org/store/Stores.defaultValue(${STRING})V`];

ruleCases('missing-method', {
  'behind a provider that the job names': {
    files: files(['ldc "remote"', `invokestatic java/lang/System.getenv(${STRING})${STRING}`, 'pop']),
    is: 'error',
  },
  'behind the provider that is the default': { files: files([], byDefault('remote')), is: 'error' },
  'behind a provider that nothing names': { files: files([], byDefault('local')), is: 'warning' },
  'behind no provider, when the method is there': {
    files: { ...files([]), 'flink/lib/http.jar': jar({ 'org/http/Client': having('get') }) },
    is: 'silent',
  },
});
