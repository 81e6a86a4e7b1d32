import { flinkHome, jobJar, MAIN } from '../../support/fake-flink.js';
import { jar, maven } from '../../support/jar-writer.js';
import { dockerFiles, tarOf, underOpt } from '../../support/tars.js';

const codec = (version, method) =>
  jar({ 'com/acme/Codec': { methods: { [`static ${method}()V`]: [] } }, ...maven(`com.acme:codec:${version}`) });
const CALL = ['line 7', 'invokestatic com/acme/Codec.open()V'];
const JOB = jobJar(CALL, { 'com/example/Other': { methods: { [MAIN]: [] } }, ...maven('com.example:job:1') });
const GOOD = { ...flinkHome(), 'flink/lib/codec-2.0.jar': codec('2.0', 'open') };
const BAD = { ...GOOD, 'flink/lib/codec-1.0.jar': codec('1.0', 'start') };
const under = (folder, files) =>
  Object.fromEntries(Object.entries(files).map(([path, content]) => [path.replace(/^flink/, folder), content]));

/** The one folder in which all the command lines run. */
export async function workFolder() {
  return {
    ...under('good', GOOD),
    ...under('bad', BAD),
    'bad.tar': await tarOf(await dockerFiles({ layers: [underOpt(BAD)], env: ['FLINK_HOME=/opt/flink'] })),
    'job.jar': JOB,
    'jobs/job.jar': JOB,
    'jars/codec-1.0.jar': codec('1.0', 'start'),
    'more/tool.jar': jar({ 'org/tool/Tool': {} }),
    'other-plugins/tool/tool.jar': jar({ 'org/tool/Tool': {} }),
    'other-conf/config.yaml': 'classloader.resolve-order: parent-first\n',
    'cut.jar': 'x',
    'query.sql': "CREATE TABLE t (a INT) WITH ('connector' = 'kafka');\nSELECT * FROM t;\n",
    'init.sql': "SET 'pipeline.name' = 'x';\n",
    'job.py': 'print(1)\n',
    'requirements.txt': 'six\n',
    'trace.txt': `java.lang.NoSuchMethodError: 'void com.acme.Codec.open()'\n\tat com.example.Job.main(Job.java:7)\n`,
    'pom.xml': `<project><dependencies><dependency><groupId>org.apache.flink</groupId>
<artifactId>flink-streaming-java</artifactId><version>1.20.1</version></dependency></dependencies></project>`,
    'build.gradle': "dependencies {\n  implementation 'org.apache.flink:flink-streaming-java:1.20.1'\n}\n",
    'deployment.yaml': `apiVersion: flink.apache.org/v1beta1
kind: FlinkDeployment
metadata: { name: orders }
spec:
  image: flink:1.20.1
  flinkVersion: v1_20
  job: { jarURI: 'local:///opt/flink/usrlib/job.jar', entryClass: com.example.Other }
`,
  };
}

/** Files that a user keeps, each with the command line that writes it. */
export const WRITTEN = {
  'folder.snapshot': 'snapshot --flink-home bad',
  'image.snapshot': 'snapshot --image bad.tar --java 17',
  'check-baseline.json': 'check job.jar --flink-home bad',
  'audit-baseline.json': 'audit good bad',
  'diff-baseline.json': 'diff good bad job.jar',
};

/** Settings files. `id` is that of the job's one error, and `keys` are the long flags of `check`. */
export function settingsFiles(id: string, flags: string[]) {
  const start = 'version: 1\njob: ../job.jar\nflink-home: ../bad\n';
  const values = { mode: 'session', format: 'json', 'fail-on': 'never', 'fix-as': 'shell', verbose: 'true' };
  const general = ['config', 'no-config', 'debug', 'help'];
  const keys = flags.filter((flag) => flag.startsWith('--')).map((flag) => flag.slice(2).split(' ')[0]);
  const all = [...keys.filter((key) => !general.includes(key)), 'job', 'arguments', 'define', 'yarn-define', 'out'];
  return {
    'ignore-id.yaml': `${start}ignore:\n  - { id: "${id}", reason: known }\n`,
    'ignore-names.yaml': `${start}ignore:\n  - { rule: missing-method, jar: codec-1.*, class: com.acme, reason: known }\n`,
    'severities.yaml': `${start}severities:\n  missing-method: { error: warning }\n  duplicate-class: note\n`,
    'inputs.yaml': `${start}java: 17\nwith: [../more/tool.jar]\ndefine: { a.b: c }\nbaseline: check-baseline.json\n`,
    'every-key.yaml': all.map((key) => `${key}: ${values[key] ?? 'x'}\n`).join(''),
  };
}

/** Flags of Flink's launchers that are accepted and have no bearing, which `--help` does not list. */
const WITH_VALUE = `-p --parallelism -s --fromSavepoint -z --zookeeperNamespace -rm --restoreMode -cm --claimMode -yat
  --yarnapplicationType -yjm --yarnjobManagerMemory -ytm --yarntaskManagerMemory -yn --yarncontainer -ynl --yarnnodeLabel
  -ynm --yarnname -yqu --yarnqueue -ys --yarnslots -yz --yarnzookeeperNamespace -jid --job-id --host -r --webui-port
  --session -hist --history --endpoint --environment`;
const SWITCHES = `-d --detached -n --allowNonRestoredState -sae --shutdownOnAttachedExit -v -q --sysoutLogging -yd
  --yarndetached -yq --yarnquery -yst --yarnstreaming`;

const AS_JSON = [
  'check --flink-home good job.jar',
  'check --flink-home bad job.jar --verbose --debug --no-config',
  'check --flink-home bad job.jar --fail-on never',
  'check --flink-home good --with cut.jar --fail-on warning',
  'check --image bad.tar --platform linux/amd64 job.jar',
  'check --flink 1.20.0 --java 17 --with jars/codec-1.0.jar job.jar',
  'check --lib jars job.jar',
  'check --flink-home bad --without codec-1.0.jar --conf other-conf --plugins other-plugins --opt more job.jar',
  'check --flink-home good --mode application --usrlib jobs',
  'check --flink-home good --mount /jars=more -C file:///jars/tool.jar -c com.example.Other job.jar --topic in',
  'check --flink-home good --hadoop-classpath more/* -t yarn-per-job -Dyarn.ship-files=jars job.jar',
  'check --flink-home good -m yarn-cluster -yt more -yD a.b=c -yj good/lib/flink-dist-1.20.1.jar job.jar',
  'check --flink-home good -yid application_1_1 -j job.jar',
  'check --flink-home good --mode yarn-application job.jar',
  'check run-application --flink-home good -e yarn-application --configDir other-conf job.jar',
  'check start-foreground --flink-home good --job-classname com.example.Other --jars job.jar',
  `check run --flink-home good ${WITH_VALUE.replace(/\S+/g, '$& 1')} ${SWITCHES} -p4 job.jar`,
  'check --flink-home good --sql query.sql -j more/tool.jar',
  'check embedded --flink-home good -f query.sql -i init.sql -l jars --jar more/tool.jar',
  'check --flink 1.20.1 -py job.py -pyfs more -pyreq requirements.txt -pyarch gone.zip -pyexec python3 -pyclientexec python3 -pypath more --worker-python 3.11',
  'check --flink 1.20.1 -pym job -pyfs job.py',
  'check --flink 1.20.1 --pom pom.xml',
  'check --flink 1.20.1 --gradle build.gradle',
  'check --k8s deployment.yaml#orders job.jar',
  'check job.jar --snapshot stored/folder.snapshot',
  'check job.jar --snapshot stored/image.snapshot --baseline stored/check-baseline.json',
  'check job.jar --flink-home good --baseline stored/check-baseline.json',
  'check --config stored/ignore-id.yaml',
  'check --config stored/ignore-names.yaml',
  'check --config stored/severities.yaml',
  'check --config stored/inputs.yaml',
  'audit good --config stored/every-key.yaml',
  'audit good bad bad.tar stored/folder.snapshot',
  'audit good bad --fail-on warning --baseline stored/audit-baseline.json',
  'audit good gone',
  'diff good bad job.jar',
  'diff good stored/folder.snapshot job.jar --baseline stored/diff-baseline.json',
  'which com.acme.Codec job.jar --flink-home bad',
  'which com.acme.Codek --flink-home bad',
  'explain trace.txt job.jar --flink-home bad',
  'graph job.jar --flink-home bad',
  'rules missing-method',
];

export const COMMAND_LINES = [
  ...AS_JSON.map((line) => `${line} --format json`),
  'check job.jar --flink-home bad --fix-as dockerfile -o a.txt -o a.json -o a.html -o a.htm -o a.sarif -o a.sarif.json -o a.xml -o a.md',
  ...['text', 'html', 'sarif', 'junit', 'markdown'].map(
    (as) => `check job.jar --flink-home bad --fix-as shell --format ${as}`,
  ),
  'graph job.jar --flink-home bad --format dot -o a.dot -o a.gv',
  'snapshot --flink-home good -o new.snapshot',
  'rules --format markdown',
  'check gone.jar --flink-home good',
  'check --no-such-flag',
  'help check',
  '--version',
].map((line) => line.replace(/\s+/g, ' '));
