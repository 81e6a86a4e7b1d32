import { anInterface, connector, FACTORY_SERVICE, factory, jobJar, runSql } from '../support/fake-flink.js';
import { jar, services } from '../support/jar-writer.js';
import { fixedBy, ruleCases } from '../support/rule-cases.js';

const table = (options = '', name = 'acme') => `CREATE TABLE t (x INT) WITH ('connector' = '${name}'${options})`;
const query = (options, name) => ({ 'query.sql': `-- orders\n${table(options, name)};\nSELECT * FROM t;` });
const acme = connector('com/acme/Factory', 'acme');
const installed = { 'flink/lib/acme.jar': jar(acme) };

ruleCases('missing-factory', {
  'a known connector is absent': {
    files: query('', 'kafka'),
    is: 'error',
    says: 'flink-sql-connector-kafka',
    has: { location: { file: 'query.sql', line: 2 } },
  },
  'the JDBC connector is absent from Flink 1': {
    files: query('', 'jdbc'),
    flink: ['1.20.1'],
    is: 'error',
    has: { fixes: [{ edits: [{ artifact: 'org.apache.flink:flink-connector-jdbc:3.3.0-1.20' }] }] },
  },
  'it is absent from Flink 2, for which only its parts are published': {
    files: query('', 'jdbc'),
    flink: ['2.0.0'],
    is: 'error',
    has: { fixes: [{ edits: [{ artifact: 'org.apache.flink:flink-connector-jdbc-core:4.0.0-2.0' }] }] },
  },
  'it is in opt/': {
    files: { ...query(), 'flink/opt/acme.jar': jar(acme) },
    is: 'error',
    has: fixedBy({ op: 'copy', from: 'flink/opt/acme.jar', to: 'flink/lib/acme.jar' }),
  },
  'it is a plugin': {
    files: { ...query(), 'flink/plugins/a/acme.jar': jar(acme) },
    is: 'error',
    has: fixedBy(
      { op: 'move', from: 'flink/plugins/a/acme.jar', to: 'flink/lib/acme.jar' },
      { op: 'remove', path: 'flink/plugins/a' },
    ),
  },
  'shading dropped its service file': {
    files: { 'job.jar': jobJar(runSql(table(), 'SELECT * FROM t'), { 'com/acme/TableFactory': factory('acme') }) },
    is: 'error',
    says: 'does not list it',
  },
  'its supertype is absent': {
    files: {
      ...query(),
      'flink/lib/acme.jar': jar({ ...acme, 'com/acme/Factory': { ...factory('acme'), extends: 'org/gone/Base' } }),
    },
    is: 'error',
    says: 'cannot be loaded',
  },
  'a catalog': { files: { 'query.sql': "create catalog c with ('type' = 'lake');" }, is: 'error' },
  'the table is never used': { files: { 'query.sql': `${table()};` }, is: 'warning' },
  'a jar of unknown path may hold it': {
    files: { 'query.sql': `ADD JAR '\${jar}'; ${table()}; SELECT * FROM t;` },
    is: 'warning',
  },
  'it is in lib/': { files: { ...query(), ...installed }, is: 'silent' },
  'ADD JAR brings it': {
    files: { 'query.sql': `ADD JAR 'acme.jar'; ${table()}; SELECT * FROM t;`, 'acme.jar': jar(acme) },
    is: 'silent',
  },
});

ruleCases('ambiguous-factory', {
  'two classes': {
    files: { ...query(), ...installed, 'flink/lib/other.jar': jar(connector('org/other/Factory', 'acme')) },
    is: 'error',
  },
  'one class in two jars': { files: { ...query(), ...installed, 'flink/lib/other.jar': jar(acme) }, is: 'silent' },
  'the other only writes': {
    files: {
      ...query(),
      ...installed,
      'flink/lib/other.jar': jar(connector('org/other/Factory', 'acme', { sink: [] })),
    },
    is: 'silent',
  },
});

const stale = { 'flink/lib/stale.jar': jar(services(FACTORY_SERVICE, 'org/gone/Factory')) };
const orphan = {
  'flink/lib/orphan.jar': jar({ ...acme, 'com/acme/Factory': { ...factory('acme'), extends: 'org/gone/Base' } }),
};
ruleCases('broken-factory', {
  'an unused provider is absent': { files: { ...query('', 'datagen'), ...stale }, is: 'error' },
  'the job has no tables': { files: { 'job.jar': jobJar(), ...stale }, is: 'warning' },
  'a missing supertype on 1.14': { files: { ...query('', 'datagen'), ...orphan }, flink: ['1.14.6'], is: 'error' },
  'a missing supertype from 1.15': { files: { ...query('', 'datagen'), ...orphan }, is: 'note' },
  'all are whole': { files: { ...query(), ...installed }, is: 'silent' },
});

const shaded = {
  'flink/lib/acme.jar': jar({
    ...acme,
    'com/acme/shaded/org/auth/Login': {},
    'com/acme/shaded/org/auth/Handler': anInterface(),
  }),
};
const handler = (implemented) => ({
  'flink/lib/h.jar': jar({ 'org/auth/Handler': anInterface(), 'org/iam/Handler': { implements: [implemented] } }),
});
const udf = (spec) => ({
  'query.sql': "CREATE TEMPORARY FUNCTION f AS 'com.acme.Split';",
  'flink/lib/u.jar': jar({ 'com/acme/Split': spec }),
});
ruleCases('named-class', {
  'the connector has it relocated': {
    files: { ...query(", 'login.class' = 'org.auth.Login'"), ...shaded },
    is: 'error',
    says: 'com.acme.shaded.org.auth.Login',
  },
  'it implements the unrelocated interface': {
    files: { ...query(", 'handler.class' = 'org.iam.Handler'"), ...shaded, ...handler('org/auth/Handler') },
    is: 'error',
    says: 'expects its relocated',
  },
  'a function is no function': { files: udf({}), is: 'error' },
  'a state backend is absent': {
    files: { 'job.jar': jobJar() },
    inputs: { properties: { 'state.backend.type': 'forst' } },
    is: 'error',
  },
  'no path has the scheme that it is for': {
    files: { ...query(", 'fs.oss.impl' = 'org.gone.Oss'"), ...installed },
    is: 'warning',
  },
  'it implements the relocated interface': {
    files: {
      ...query(", 'handler.class' = 'org.iam.Handler'"),
      ...shaded,
      ...handler('com/acme/shaded/org/auth/Handler'),
    },
    is: 'silent',
  },
  'a function': { files: udf({ extends: 'org/apache/flink/table/functions/UserDefinedFunction' }), is: 'silent' },
});

const JDBC = 'org/apache/flink/connector/jdbc';
const jdbc = {
  'flink/lib/jdbc.jar': jar({
    ...connector(`${JDBC}/Factory`, 'jdbc'),
    [`${JDBC}/dialect/JdbcDialectFactory`]: anInterface(),
    [`${JDBC}/Dialects`]: {
      methods: {
        'acceptsURL(Ljava/lang/String;)V': [
          'aload_1',
          'ldc "jdbc:acme:"',
          'invokevirtual java/lang/String.startsWith(Ljava/lang/String;)Z',
          `ldc ${JDBC}/Dialect`,
        ],
      },
    },
    [`${JDBC}/Dialect`]: {
      methods: {
        'defaultDriverName()V': [
          'ldc "com.acme.Driver"',
          'invokestatic java/util/Optional.of(Ljava/lang/Object;)Ljava/util/Optional;',
        ],
      },
    },
    ...services('org.apache.flink.connector.jdbc.dialect.JdbcDialectFactory', `${JDBC}/Dialects`),
  }),
};
const driver = { 'com/acme/Driver': { implements: ['java/sql/Driver'] } };
const registered = { ...driver, ...services('java.sql.Driver', 'com/acme/Driver') };
const CONNECT = [
  'ldc "jdbc:acme://db/x"',
  'invokestatic java/sql/DriverManager.getConnection(Ljava/lang/String;)Ljava/sql/Connection;',
  'pop',
];
const BY_NAME = [
  'ldc "com.acme.Driver"',
  'invokestatic java/lang/Class.forName(Ljava/lang/String;)Ljava/lang/Class;',
  'pop',
];
ruleCases('jdbc-driver', {
  "the dialect's driver is absent": {
    files: { ...query(", 'url' = 'jdbc:acme://db'", 'jdbc'), ...jdbc },
    is: 'error',
    says: 'com.acme.Driver',
  },
  'no dialect takes the URL': {
    files: { ...query(", 'url' = 'jdbc:other://db'", 'jdbc'), ...jdbc },
    is: 'error',
    says: 'no dialect',
  },
  'DriverManager has no driver': { files: { 'job.jar': jobJar(CONNECT) }, is: 'error' },
  'its service file was lost': { files: { 'job.jar': jobJar(CONNECT, driver) }, is: 'error', says: 'no service file' },
  'only the job has it': { files: { 'job.jar': jobJar(CONNECT, registered) }, is: 'warning' },
  'the connector needs no service file': {
    files: { ...query(", 'url' = 'jdbc:acme://db'", 'jdbc'), ...jdbc, 'flink/lib/d.jar': jar(driver) },
    is: 'silent',
  },
  'the job loads it by name': { files: { 'job.jar': jobJar([...BY_NAME, ...CONNECT], driver) }, is: 'silent' },
  'it is in lib/': { files: { 'job.jar': jobJar(CONNECT), 'flink/lib/d.jar': jar(registered) }, is: 'silent' },
});
