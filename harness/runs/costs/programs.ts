/** The small contracts whose costs are compared. Each has one function `f`, so that dispatch costs the same. */
import { targetHas } from '../../../generators/dialect/constructs.ts';
import type { Target } from '../../../generators/dialect/targets.ts';

export interface CostProgram {
  /** Declares the contract `C`. */
  source: string;
  signature: string;
  args: bigint[];
  /** What it must return; a figure for wrong code would be worthless. */
  result: bigint;
}

const [a, b] = [12n, 5n];

function twoWords(visibility: string, body: string, result: bigint, prelude = ''): CostProgram {
  const source = `${prelude}contract C { function f(uint256 a, uint256 b) ${visibility} pure returns (uint256) { ${body} } }`;
  return { source, signature: 'f(uint256,uint256)', args: [a, b], result };
}

export function wordsProgram(visibility: 'public' | 'external'): CostProgram {
  return twoWords(visibility, 'return a ^ b;', a ^ b);
}

export function arrayProgram(target: Target, visibility: 'public' | 'external'): CostProgram {
  const location =
    visibility === 'public' ? 'memory' : targetHas(target, 'calldataKeyword') ? 'calldata' : '';
  const source = `contract C { function f(uint256[] ${location} a) ${visibility} pure returns (uint256) { return a[9]; } }`;
  return {
    source,
    signature: 'f(uint256[])',
    args: [32n, 10n, ...Array.from({ length: 10 }, (_, index) => BigInt(index))],
    result: 9n,
  };
}

export function libraryProgram(updates: number, visibility: 'internal' | 'public'): CostProgram {
  const body = Array.from({ length: updates }, (_, index) => `s.x ^= a ^ ${index}; s.y |= s.x;`).join(' ');
  const source = `library L { struct S { uint256 x; uint256 y; }
    function update(S storage s, uint256 a) ${visibility} returns (uint256) { ${body} return a; } }
    contract C { L.S s; function f(uint256 a) public returns (uint256) { return L.update(s, a); } }`;
  return { source, signature: 'f(uint256)', args: [a], result: a };
}

export const baselineProgram: CostProgram = twoWords('public', 'return a;', a);

/** `safe` is the body of the guarded operation on wrapping arithmetic. */
export const operations: Record<string, { result: bigint; safe?: string }> = {
  '+': { result: a + b, safe: 'uint256 c = a + b; require(c >= a); return c;' },
  '-': { result: a - b, safe: 'require(b <= a); return a - b;' },
  '*': { result: a * b, safe: 'if (a == 0) return 0; uint256 c = a * b; require(c / a == b); return c;' },
  '/': { result: a / b, safe: 'require(b > 0); return a / b;' },
  '%': { result: a % b, safe: 'require(b > 0); return a % b;' },
  '**': { result: a ** b },
};

/** Undefined where the release or the operator has no such mode. */
export function operatorProgram(
  target: Target,
  operator: string,
  mode: 'checked' | 'unchecked' | 'safeMath',
): CostProgram | undefined {
  const { result, safe } = operations[operator] as (typeof operations)[string];
  const hasChecks = targetHas(target, 'unchecked');
  const wrapping = (code: string): string => (hasChecks ? `unchecked { ${code} }` : code);
  const plain = `return a ${operator} b;`;
  if (mode === 'checked') return hasChecks ? twoWords('public', plain, result) : undefined;
  if (mode === 'unchecked') return twoWords('public', wrapping(plain), result);
  if (!safe) return undefined;
  const library = `library SafeMath { function op(uint256 a, uint256 b) internal pure returns (uint256) { ${wrapping(safe)} } }\n`;
  return twoWords('public', 'return SafeMath.op(a, b);', result, library);
}
