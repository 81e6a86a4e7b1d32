import { shade, shadedJob, tag } from '../support/repository.js';
import { ruleCases } from '../support/rule-cases.js';

const RELOCATING = shade(
  tag('relocations', tag('relocation', tag('pattern', 'com.acme'), tag('shadedPattern', 'my.com.acme'))),
);
const PACK = 'invokestatic my/com/acme/zip_it/Codec.pack()V';
const OLD_NAME = 'Java_com_acme_zip_1it_Codec_pack';
const withNative = (main, exported, settings = RELOCATING) =>
  shadedJob(
    main,
    [],
    {
      'my/com/acme/zip_it/Codec': { methods: { 'static native pack()V': null } },
      'linux/libzip.so': `\0${exported}\0`,
    },
    settings,
  );

ruleCases('relocated-native', {
  'the library has the functions under the old name': {
    files: withNative([PACK], OLD_NAME),
    is: 'error',
    says: 'libzip.so has its functions only for `com.acme.zip_it.Codec`',
    has: { fixes: [{ build: [{ op: 'keep-name', from: 'com.acme', package: 'com.acme.zip_it' }] }] },
  },
  'the code can do without': {
    files: withNative(
      ['try start end caught java/lang/LinkageError', 'start:', PACK, 'end:', 'return', 'caught:', 'pop'],
      OLD_NAME,
    ),
    is: 'warning',
  },
  'it was built for the new name': { files: withNative([PACK], 'Java_my_com_acme_zip_1it_Codec_pack'), is: 'silent' },
  'it registers its functions itself': { files: withNative([PACK], 'JNI_OnLoad'), is: 'silent' },
  'nothing calls it': { files: withNative([], OLD_NAME), is: 'silent' },
  'the build relocates nothing': { files: withNative([PACK], OLD_NAME, shade()), is: 'silent' },
});

const withResource = (name, text) => shadedJob([], [], { 'my/com/acme/Plugin': {}, [name]: text }, RELOCATING);

ruleCases('named-class', {
  'a resource that is not seen to be read has the old name': {
    files: withResource('META-INF/plugins/fast', 'class=com.acme.Plugin\n'),
    is: 'warning',
    says: 'exists only as `my.com.acme.Plugin`',
  },
  'it has the new name': { files: withResource('META-INF/plugins/fast', 'class=my.com.acme.Plugin\n'), is: 'silent' },
  'only a comment has the old name': { files: withResource('a.properties', '# com.acme.Plugin\n'), is: 'silent' },
  'it is for a build tool': { files: withResource('META-INF/proguard/a.pro', '-keep com.acme.Plugin'), is: 'silent' },
});
