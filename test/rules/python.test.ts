import { describe, expect, it } from 'vitest';
import { connector, flinkHome, jobJar, runSql } from '../support/fake-flink.js';
import { jar } from '../support/jar-writer.js';
import { gbk, utf16, withBom } from '../support/odd-texts.js';
import { fixedBy, ruleCases } from '../support/rule-cases.js';
import { checkFiles, problems } from '../support/scratch.js';
import { tarOf } from '../support/tars.js';

const PYTHON_JAR = 'flink/opt/flink-python-1.20.3.jar';
const flinkPython = jar({ 'org/apache/flink/client/python/PythonFunctionFactory': {} });
const START =
  'import os, pathlib\nfrom pyflink.datastream import StreamExecutionEnvironment as E\nenv = E.get_execution_environment()\n';
const script = (text, files = {}, flags = {}, inputs = {}) => ({
  flink: ['1.20.3'],
  files: { [PYTHON_JAR]: flinkPython, 'app/job.py': `${START}${text}\n`, ...files },
  inputs: { python: { script: 'app/job.py', ...flags }, ...inputs },
});
const MAPS = 'env.from_collection([1]).map(lambda x: x)';
const run = ({ flink, files, inputs }) => checkFiles({ ...flinkHome(...flink), ...files }, inputs);

ruleCases('flink-python-jar', {
  'moved to lib/': {
    ...script('', { [PYTHON_JAR]: undefined, 'flink/lib/flink-python-1.20.3.jar': flinkPython }),
    is: 'error',
    has: fixedBy({ op: 'move', from: 'flink/lib/flink-python-1.20.3.jar', to: PYTHON_JAR }),
  },
  'a Java job declares a Python function': {
    files: {
      'job.jar': jobJar(runSql("CREATE TEMPORARY FUNCTION f AS 'udfs.f' LANGUAGE PYTHON")),
      'udfs.py': 'def f(): pass',
    },
    inputs: { properties: { 'python.files': 'udfs.py' } },
    is: 'error',
  },
  'in opt/': { ...script(''), is: 'silent' },
});

const JARS = { 'app/jars/a.jar': jar({}), 'app/jars/b.jar': jar({}) };
const HERE = 'here = pathlib.Path(__file__).resolve().parent\n';
ruleCases('python-jar-url', {
  'no scheme': {
    ...script('env.add_jars("app/jars/a.jar")', JARS),
    is: 'error',
    has: { location: { file: 'app/job.py', line: 4 } },
  },
  'a comma': {
    ...script('env.get_config().set("pipeline.jars", "file:app/jars/a.jar,file:app/jars/b.jar")', JARS),
    is: 'error',
    says: 'commas',
  },
  absent: { ...script(`${HERE}env.add_jars((here / "c.jar").as_uri())`), is: 'error', says: 'app/c.jar' },
  'absent, under an unknown condition': {
    ...script('if os.getenv("LOCAL"):\n  env.add_jars("file:c.jar")'),
    is: 'warning',
  },
  'not uploaded': { ...script('env.add_classpaths("file:app/jars/a.jar")', JARS), is: 'warning' },
  'only if it exists': { ...script('if os.path.exists("c.jar"):\n  env.add_jars("file:c.jar")'), is: 'silent' },
});

describe('a jar is found when its URL is made with', () => {
  const styles = {
    'an f-string': 'env.add_jars(f"file://{os.path.dirname(os.path.abspath(__file__))}/jars/a.jar")',
    'os.path.join and +': 'env.add_jars("file://" + os.path.join(os.getcwd(), "app", "jars", "a.jar"))',
    format: `${HERE}env.add_jars("file://{}/jars/{name}".format(here, name="a.jar"))`,
    '%': `${HERE}env.add_jars("file://%s/jars/%s" % (here, "a.jar"))`,
    'a glob and a comprehension': `${HERE}env.add_jars(*[p.as_uri() for p in here.glob("jars/a*.jar")])`,
    'a loop and join': `${HERE}urls = []\nfor name in ["a"]:\n  urls.append(f"file://{here}/jars/{name}.jar")\nenv.get_config().set("pipeline.jars", ";".join(urls))`,
    'a method of a class': `class Job:\n  def __init__(self, folder): self.folder = folder\n  def run(self, name="a"): env.add_jars(f"file:{self.folder}/{name}.jar")\nif __name__ == "__main__":\n  Job("app/jars").run()`,
    'a constant of another module': 'from settings import JAR\nenv.add_jars(JAR)',
  };
  it.each(Object.entries(styles))('%s', async (_, text) => {
    const report = await run(script(text, { ...JARS, 'app/settings.py': 'JAR = "file:app/jars/a.jar"' }));
    expect([problems(report), report.notChecked]).toEqual([[], []]);
    expect(report.graph.loaders.find(({ id }) => id === 'user').jars.at(-1)).toMatch(/app\/jars\/a\.jar$/);
  });
});

describe('the Java side of a script', () => {
  const KAFKA = 'from pyflink.datastream.connectors.kafka import KafkaSource\nKafkaSource.builder()';
  const TABLES = 'from pyflink.table import *\nt = TableEnvironment.create(None)\n';
  const acme = { 'flink/lib/acme.jar': jar(connector('com/acme/Factory', 'acme')) };

  it('needs the class behind a wrapper', async () => {
    expect(problems(await run(script(KAFKA)))).toEqual(['error missing-class']);
    expect(
      problems(
        await run(
          script(KAFKA, { 'flink/lib/k.jar': jar({ 'org/apache/flink/connector/kafka/source/KafkaSource': {} }) }),
        ),
      ),
    ).toEqual([]);
  });

  it('does not call it missing when some URL is unknown', async () => {
    const report = await run(script(`env.add_jars(os.environ["JAR"])\n${KAFKA}`));
    expect(problems(report)).toEqual(['warning missing-class']);
    expect(report.notChecked).toEqual([{ what: 'a jar of add_jars at app/job.py:4', why: 'its URL is not constant' }]);
  });

  it.each([
    't.execute_sql("""\nCREATE TABLE a (x INT) WITH (\'connector\' = \'acme\')""")\nt.from_path("a")',
    't.create_table("a",\n  TableDescriptor.for_connector("acme").build())\nt.from_elements([]).execute_insert("a")',
  ])('needs the connector of %s', async (text) => {
    expect((await run(script(TABLES + text))).findings).toMatchObject([
      { rule: 'missing-factory', severity: 'error', location: { line: 7 } },
    ]);
    expect(problems(await run(script(TABLES + text, acme)))).toEqual([]);
  });
});

const PRICING = { 'app/pricing.py': 'RATE = 2\ndef tax(x): return x * RATE' };
const TAXES = 'from pricing import tax\nenv.from_collection([1]).map(lambda x: tax(x))';
const PACKAGE = { 'app/shop/__init__.py': '', 'app/shop/rules.py': 'def f(x): return x' };
const USES_PACKAGE = 'from shop.rules import f\nenv.from_collection([1]).map(f)';
const SLUG =
  'from pyflink.table.udf import udf\n@udf(result_type="STRING")\ndef slug(x):\n  from slugify import slugify\n  return slugify(x)';
const sqlFunction = (name) => ({
  flink: ['1.20.3'],
  files: {
    [PYTHON_JAR]: flinkPython,
    'query.sql': `CREATE TEMPORARY FUNCTION f AS '${name}' LANGUAGE PYTHON;`,
    ...PRICING,
  },
  inputs: { python: { files: 'app' } },
});
ruleCases('python-module', {
  'a module beside the script is not shipped': { ...script(TAXES, PRICING), is: 'error', says: '`pricing`' },
  'a shipped module imports one that is not': {
    ...script(
      TAXES,
      { 'app/pricing.py': 'import rates\ndef tax(x): pass', 'app/rates.py': '' },
      { files: 'app/pricing.py' },
    ),
    is: 'error',
    says: '`rates`',
  },
  'a package is shipped as its own folder': { ...script(USES_PACKAGE, PACKAGE, { files: 'app/shop' }), is: 'error' },
  'a class of the script uses it': {
    ...script(
      'import pricing\nclass M:\n  def map(self, x): return pricing.tax(x)\nenv.from_collection([]).map(M())',
      PRICING,
    ),
    is: 'error',
  },
  'a zip holds it one folder down': {
    ...script(SLUG, { 's.zip': jar({ 'build/slugify/__init__.py': '' }) }, { files: 's.zip' }),
    is: 'error',
    says: 's.zip!/build/slugify',
  },
  'a library that the workers may have': { ...script(SLUG), is: 'warning' },
  "SQL puts the folder in the function's name": { ...sqlFunction('app.pricing.tax'), is: 'error' },
  'SQL names it rightly': { ...sqlFunction('pricing.tax'), is: 'silent' },
  'shipped by a flag': { ...script(TAXES, PRICING, { files: 'app/pricing.py' }), is: 'silent' },
  'shipped in a zip': {
    ...script(`env.add_python_file("s.zip")\n${USES_PACKAGE}`, {
      ...PACKAGE,
      's.zip': jar({ 'shop/__init__.py': '', 'shop/rules.py': '' }),
    }),
    is: 'silent',
  },
  'only the client calls it': { ...script(`from pricing import tax\ntax(1)\n${MAPS}`, PRICING), is: 'silent' },
  'only a constant of it travels': {
    ...script('from pricing import RATE\nenv.from_collection([1]).map(lambda x: x * RATE)', PRICING),
    is: 'silent',
  },
  'a parameter hides its name': {
    ...script('import pricing\nenv.from_collection([1]).map(lambda pricing: pricing)', PRICING),
    is: 'silent',
  },
  'a requirement supplies it': {
    ...script(SLUG, { 'r.txt': 'python-slugify' }, { requirements: 'r.txt' }),
    is: 'silent',
  },
});

const wheel = (name, ...requires) => ({
  [`cache/${name}.whl`]: jar({ 'x.dist-info/METADATA': requires.map((each) => `Requires-Dist: ${each}\n`).join('') }),
});
const cached = (wheels, inputs = {}, text = 'Alpha_Lib[fast]>=1.0 # why') =>
  script(MAPS, { 'r.txt': text, ...wheels }, { requirements: 'r.txt#cache' }, inputs);
const NATIVE = wheel('alpha_lib-1.2-cp310-cp310-manylinux2014_x86_64');
ruleCases('python-requirement', {
  "an extra's dependency is not cached": {
    ...cached(wheel('alpha_lib-1.2-py3-none-any', 'beta (>=2) ; extra == "fast"')),
    is: 'error',
    says: '`beta>=2`, which alpha-lib requires',
  },
  'the version is too old': { ...cached(wheel('alpha_lib-0.9-py3-none-any')), is: 'error' },
  'the wheel is for a Mac': { ...cached(wheel('alpha_lib-1.2-cp310-cp310-macosx_11_0_arm64')), is: 'error' },
  'it is for another Python': { ...cached(NATIVE, { workerPython: '3.11' }), is: 'error' },
  "the workers' Python is not known": { ...cached(NATIVE), is: 'note', says: 'Python 3.10' },
  "a pin is outside PyFlink's": {
    ...cached(wheel('apache_beam-2.60.0-py3-none-any'), {}, 'apache-beam==2.60.0'),
    is: 'warning',
  },
  'no cache': { ...script(MAPS, { 'r.txt': 'numpy<2' }, { requirements: 'r.txt' }), is: 'note' },
  'it fits': { ...cached(NATIVE, { workerPython: '3.10' }), is: 'silent' },
  'markers rule the dependencies out': {
    ...cached(
      wheel('alpha_lib-1.2-py3-none-any', 'a; sys_platform == "win32" or python_version < "3.7"', 'b; extra == "docs"'),
    ),
    is: 'silent',
  },
});

const SITE = 'venv/lib/python3.10/site-packages';
const venv = (files = {}) => ({
  'env.zip': jar({ 'venv/bin/python': '#!', [`${SITE}/pyflink/__init__.py`]: '', ...files }),
});
const withEnv = (files, executable = 'env.zip/venv/bin/python', archives = 'env.zip') =>
  script(MAPS, files, { archives, executable });
ruleCases('python-interpreter', {
  "the path leaves out the archive's folder": {
    ...withEnv(venv(), 'venv/bin/python'),
    is: 'error',
    says: 'it is at `env.zip/venv/bin/python`',
  },
  'built on a Mac': {
    ...withEnv(venv({ 'venv/bin/python': Buffer.from('cffaedfe', 'hex') })),
    is: 'error',
    says: 'macOS',
  },
  'no pyflink': { ...withEnv({ 'env.zip': jar({ 'venv/bin/python': '', [`${SITE}/six.py`]: '' }) }), is: 'error' },
  'PyFlink of another release': {
    ...withEnv(venv({ [`${SITE}/apache_flink-1.18.1.dist-info/METADATA`]: '' })),
    is: 'warning',
  },
  'an unsupported Python': { ...script(MAPS, {}, {}, { workerPython: '3.13' }), is: 'warning' },
  'a named folder': { ...withEnv(venv(), 'py/venv/bin/python', 'env.zip#py'), is: 'silent' },
  'a tar whose interpreter is a link': {
    ...withEnv(
      { 'env.tar': await tarOf({ 'bin/python': { link: '/usr/bin/python3' } }) },
      'env.tar/bin/python',
      'env.tar',
    ),
    is: 'silent',
  },
});

const opens = (path) =>
  script(`env.add_python_archive("data.zip")\nenv.from_collection([]).map(lambda x: open("${path}"))`, {
    'data.zip': jar({ 'data/a.txt': '' }),
  });
ruleCases('python-file', {
  'a shipped file is absent': { ...script('', {}, { files: 'gone.py' }), is: 'error' },
  'a data path leaves out the folder': { ...opens('data/a.txt'), is: 'error', says: 'data.zip/data/a.txt' },
  'it has the folder': { ...opens('data.zip/data/a.txt'), is: 'silent' },
});

describe('a script as it is found', () => {
  const text = `${START}${TAXES}\n`;
  it.each(
    Object.entries({
      'a byte-order mark': withBom(text),
      CRLF: text.replaceAll('\n', '\r\n'),
      'UTF-16': utf16(text),
      GBK: gbk('# coding: gbk ', `\n${text}`),
    }),
  )('with %s gives the same finding', async (_, bytes) => {
    expect(problems(await run(script('', { ...PRICING, 'app/job.py': bytes })))).toEqual(['error python-module']);
  });

  it('with a syntax error says where', async () => {
    expect((await run(script('def (:'))).notChecked).toMatchObject([{ what: 'app/job.py:4' }]);
  });

  it('that never ends is given up', async () => {
    expect((await run(script('def f(x):\n  f(x); f(x); f(x); f(x)\nf(1)'))).notChecked).toMatchObject([
      { what: 'the rest of app/job.py' },
    ]);
  });
});
