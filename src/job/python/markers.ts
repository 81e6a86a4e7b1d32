import { distributionName, fitsRange } from './requirements.js';

/** The worker, as far as requirements care. */
export interface PipTarget {
  python: string;
  /** Such as `linux/amd64`. */
  platform: string;
}

export function machineOf({ platform }: Pick<PipTarget, 'platform'>): string {
  const architecture = platform.split('/')[1] ?? 'amd64';
  return architecture === 'amd64' ? 'x86_64' : architecture === 'arm64' ? 'aarch64' : architecture;
}

const TOKEN = /\(|\)|"[^"]*"|'[^']*'|not\s+in\b|[<>=!~]=?=?|[\w.]+/g;
const MOST_TOKENS = 200;

function compare(left: string, operator: string, right: string): boolean {
  if (operator.endsWith('in')) return right.includes(left) === (operator === 'in');
  if (/^\d/.test(left) && /^\d/.test(right)) return fitsRange(left, operator + right);
  return operator === '!=' ? left !== right : operator.startsWith('==') && left === right;
}

/** An environment marker of PEP 508. One that cannot be read counts as false, so that it demands nothing. */
export function markerHolds(marker: string, target: PipTarget, extra = ''): boolean {
  const variables = new Map(
    Object.entries({
      python_version: target.python,
      python_full_version: `${target.python}.99`,
      sys_platform: 'linux',
      platform_system: 'Linux',
      os_name: 'posix',
      platform_machine: machineOf(target),
      platform_python_implementation: 'CPython',
      implementation_name: 'cpython',
      extra,
    }),
  );
  const tokens = (marker.match(TOKEN) ?? []).slice(0, MOST_TOKENS);
  const take = (token: string): boolean => tokens[0] === token && tokens.shift() !== undefined;
  const operand = (): string | undefined => {
    const token = tokens.shift() ?? '';
    return /^['"]/.test(token) ? token.slice(1, -1) : variables.get(token);
  };
  const atom = (): boolean => {
    if (take('(')) {
      const inner = either();
      return take(')') && inner;
    }
    const isOfExtra = tokens.slice(0, 3).includes('extra');
    const [left, operator = '', right] = [operand(), tokens.shift(), operand()];
    // PEP 685: extras are compared as the names of distributions are.
    if (isOfExtra && left !== undefined && right !== undefined)
      return (distributionName(left) === distributionName(right)) === (operator === '==');
    return left !== undefined && right !== undefined && compare(left, operator, right);
  };
  const both = (): boolean => {
    let holds = atom();
    while (take('and')) holds = atom() && holds;
    return holds;
  };
  const either = (): boolean => {
    let holds = both();
    while (take('or')) holds = both() || holds;
    return holds;
  };
  return either();
}
