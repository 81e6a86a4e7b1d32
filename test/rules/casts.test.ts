import { create } from '../support/class-writer.js';
import { jobJar } from '../support/fake-flink.js';
import { jar, maven } from '../support/jar-writer.js';
import { ruleCases, running } from '../support/rule-cases.js';

const casting = (made: string) => running(...create(made), 'checkcast org/html/parse/Tag', 'pop');
const parser = (made: string) => ({
  'org/html/parse/Parser': casting(made),
  'org/html/parse/Tag': {},
  'org/html/parse/End': {},
  ...maven('org.html:html:1.0'),
});
const PARSE = ['invokestatic org/html/parse/Parser.run()V'];

ruleCases('incompatible-change', {
  "a sure cast of another library's object": {
    files: {
      'job.jar': jobJar(PARSE),
      'flink/lib/html.jar': jar(parser('net/other/tree/Node')),
      'flink/lib/other.jar': jar({ 'net/other/tree/Node': {} }),
    },
    is: 'error',
  },
  'the method asks a helper about that class': {
    files: {
      'job.jar': jobJar(PARSE),
      'flink/lib/html.jar': jar({
        ...parser('net/other/tree/Node'),
        'org/html/parse/Parser': running(
          ...['ldc org/html/parse/Tag', 'invokevirtual java/lang/Class.isInterface()Z', 'ifeq end'],
          ...[...create('net/other/tree/Node'), 'checkcast org/html/parse/Tag', 'pop', 'end:'],
        ),
      }),
      'flink/lib/other.jar': jar({ 'net/other/tree/Node': {} }),
    },
    is: 'silent',
  },
  'a cast within one library, of which a second copy loses': {
    files: {
      'job.jar': jobJar(PARSE),
      'flink/lib/html.jar': jar(parser('org/html/parse/End')),
      'flink/lib/old-html.jar': jar({ 'org/html/parse/End': { fields: ['line:I'] } }),
    },
    is: 'silent',
    also: ['warning duplicate-class'],
  },
});
