import type { Release } from '../../flink/releases.js';

/** What each PyFlink release asks of Python, from the METADATA of its wheel. */
export interface PyFlinkFacts {
  pythons: string[];
  /** Version ranges by normalised distribution name. */
  pins: Map<string, string>;
}

const RELEASES: [from: string, oldest: number, newest: number, pins: string][] = [
  ['2.1', 9, 12, 'apache-beam>=2.54,<=2.61 pyarrow>=5,<21 numpy>=1.22.4 pandas>=1.3,<2.3 py4j==0.10.9.7'],
  ['2.0', 8, 11, 'apache-beam>=2.54,<=2.61 pyarrow>=5 numpy>=1.22.4 pandas>=1.3 py4j==0.10.9.7'],
  ['1.19', 8, 11, 'apache-beam>=2.43,<2.49 pyarrow>=5 numpy>=1.22.4 pandas>=1.3 py4j==0.10.9.7'],
  ['1.17', 7, 10, 'apache-beam>=2.43,<2.49 pyarrow>=5 numpy>=1.21.4 pandas>=1.3 py4j==0.10.9.7'],
  ['1.16', 6, 9, 'apache-beam==2.38.0 pyarrow>=5,<9 numpy>=1.21.4,<1.22 pandas>=1.3,<1.4 py4j==0.10.9.3'],
  ['1.15', 6, 8, 'apache-beam==2.27.0 pyarrow>=0.15.1,<3 numpy>=1.14.3,<1.20 pandas>=1.0,<1.2 py4j==0.10.9.3'],
  ['0', 6, 8, 'apache-beam==2.27.0 pyarrow>=0.15.1,<3 numpy>=1.14.3,<1.20 pandas>=1.0,<1.2 py4j==0.10.8.1'],
];

export function pyFlinkFacts(release: Release): PyFlinkFacts {
  const [, oldest, newest, pins] = RELEASES.find(([from]) => release.atLeast(from)) as (typeof RELEASES)[number];
  const ranges = pins.split(' ').map((pin) => pin.split(/(?=[<>=])(.*)/, 2) as [string, string]);
  return {
    pythons: Array.from({ length: newest - oldest + 1 }, (_, i) => `3.${oldest + i}`),
    pins: new Map([...ranges, ['apache-flink', `==${release.minor}.*`]]),
  };
}

/** The import names of PyFlink's dependencies and of Beam's, which every working environment has. */
const WITH_PYFLINK = new Set(
  'pyflink py4j apache_beam cloudpickle avro fastavro dateutil pytz requests google grpc numpy pandas pyarrow pemja httplib2 ruamel dill six urllib3 certifi idna typing_extensions pip'.split(
    ' ',
  ),
);

/** `sys.stdlib_module_names`, of Python 3.6 to 3.13 together. */
const STANDARD = new Set(
  `__future__ _thread abc aifc antigravity argparse array ast asynchat asyncio asyncore atexit audioop base64 bdb
  binascii binhex bisect builtins bz2 cProfile calendar cgi cgitb chunk cmath cmd code codecs codeop collections
  colorsys compileall concurrent configparser contextlib contextvars copy copyreg crypt csv ctypes curses
  dataclasses datetime dbm decimal difflib dis distutils doctest dummy_threading email encodings ensurepip enum
  errno faulthandler fcntl filecmp fileinput fnmatch formatter fractions ftplib functools gc genericpath getopt
  getpass gettext glob graphlib grp gzip hashlib heapq hmac html http idlelib imaplib imghdr imp importlib inspect
  io ipaddress itertools json keyword lib2to3 linecache locale logging lzma macpath mailbox mailcap marshal math
  mimetypes mmap modulefinder msilib msvcrt multiprocessing netrc nis nntplib nt ntpath nturl2path numbers opcode
  operator optparse os ossaudiodev parser pathlib pdb pickle pickletools pipes pkgutil platform plistlib poplib
  posix posixpath pprint profile pstats pty pwd py_compile pyclbr pydoc pydoc_data pyexpat queue quopri random re
  readline reprlib resource rlcompleter runpy sched secrets select selectors shelve shlex shutil signal site smtpd
  smtplib sndhdr socket socketserver spwd sqlite3 sre_compile sre_constants sre_parse ssl stat statistics string
  stringprep struct subprocess sunau symbol symtable sys sysconfig syslog tabnanny tarfile telnetlib tempfile
  termios textwrap this threading time timeit tkinter token tokenize tomllib trace traceback tracemalloc tty
  turtle turtledemo types typing unicodedata unittest urllib uu uuid venv warnings wave weakref webbrowser winreg
  winsound wsgiref xdrlib xml xmlrpc zipapp zipfile zipimport zlib zoneinfo`.split(/\s+/),
);

export function isStandardModule(name: string): boolean {
  return STANDARD.has(name);
}

export function comesWithPyFlink(name: string): boolean {
  return WITH_PYFLINK.has(name);
}
