import { expect, it } from 'vitest';
import { ClassFile } from '../../src/bytecode/class-file.js';
import { FrameMachine } from '../../src/bytecode/frame-machine.js';
import { classFile } from '../support/class-writer.js';

// JVMS 6.5, with the top of the stack last.
it.each([
  ['dup', 89, [1, 2, 3, 4, 4]],
  ['dup_x1', 90, [1, 2, 4, 3, 4]],
  ['dup_x2', 91, [1, 4, 2, 3, 4]],
  ['dup2', 92, [1, 2, 3, 4, 3, 4]],
  ['dup2_x1', 93, [1, 3, 4, 2, 3, 4]],
  ['dup2_x2', 94, [3, 4, 1, 2, 3, 4]],
  ['swap', 95, [1, 2, 4, 3]],
])('%s moves the stack as the JVM does', (_, op, stack) => {
  const [method] = new ClassFile(classFile('a/B', { methods: { 'static run()V': [] } }), 'B.class').methods.filter(
    ({ name }) => name === 'run',
  );
  const machine = new FrameMachine({});
  machine.start(method, method.code());
  machine.restore({ locals: [], stack: [1, 2, 3, 4] });
  machine.execute(op, 0);
  expect(machine.frame().stack).toEqual(stack);
});
