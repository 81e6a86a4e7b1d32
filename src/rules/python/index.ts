import type { Rule } from '../rule.js';
import { flinkPythonJar } from './flink-python-jar.js';
import { pyFlinkImport } from './pyflink-import.js';
import { pythonFile } from './python-file.js';
import { pythonInterpreter } from './python-interpreter.js';
import { pythonJarUrl } from './python-jar-url.js';
import { pythonModule } from './python-module.js';
import { pythonRequirement } from './python-requirement.js';

export const PYTHON_RULES: Rule[] = [
  flinkPythonJar,
  pythonJarUrl,
  pythonFile,
  pythonInterpreter,
  pythonRequirement,
  pythonModule,
  pyFlinkImport,
];
