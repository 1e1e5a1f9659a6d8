import { expect, test } from 'vitest';
import { type FindingKind, fuzz, replay } from '../../../dist/harness/index.js';
import { binary, reference } from '../../../generators/syntax/expressions.ts';
import { int } from '../../../generators/syntax/types.ts';
import { countLines } from '../../../reports/finding.ts';
import { call, caseOf, returning, unchecked } from '../../cases.ts';
import { scratchFolder } from '../compilers/fixtures.ts';
import { examine, miscompiler, type Sabotage } from '../fixtures.ts';

interface Miscompilation extends Sabotage {
  fault: string;
  kind: FindingKind;
  mode?: 'general' | 'table';
  /** What the shrunk source must still hold. */
  keeps?: RegExp;
}

const miscompilations: Miscompilation[] = [
  {
    fault: 'drops overflow checks',
    kind: 'missed-overflow',
    mode: 'table',
    // The routine that raises Panic(0x11) returns at once.
    code: (code) => code.replace(/5b7f(4e487b710{56}(?:5f|6000)526011600452)/g, '5b56$1'),
  },
  {
    fault: 'checks inside unchecked',
    kind: 'spurious-panic',
    mode: 'table',
    source: (source) => source.replaceAll('unchecked {', '{'),
    keeps: /unchecked/,
  },
  {
    fault: 'gives division by zero the panic code of an overflow',
    kind: 'wrong-revert-data',
    code: (code) => code.replaceAll('526012600452', '526011600452'),
    keeps: /[/%]|mod\(/,
  },
  {
    fault: 'shifts signed numbers logically',
    kind: 'wrong-value',
    // SAR becomes SHR where it follows SIGNEXTEND and SWAP1.
    code: (code) => code.replaceAll('0b901d', '0b901c'),
    keeps: />>/,
  },
  {
    fault: 'compiles >= as >',
    mode: 'table',
    kind: 'wrong-value',
    source: (source) => source.replaceAll(' >= ', ' > '),
    keeps: / >= /,
  },
  {
    fault: 'leaves dirty high bits in returned words',
    kind: 'wrong-value',
    // The ABI encoder stores a copy of the value instead of calling the clean-up routine.
    code: (code) =>
      code.replace(
        /(?:60..8160..|61....8161....)565b(?=8252505056)/g,
        (call) => `80${'5b'.repeat(call.length / 2 - 1)}`,
      ),
  },
  {
    fault: 'wraps signed numbers one byte late',
    kind: 'wrong-value',
    mode: 'table',
    // The clean-up routine of a signed type extends the sign of the byte above its highest.
    code: (code) =>
      code.replace(/(?<=5f8160)[01].(?=0b9050)/g, (byte) =>
        (Number(`0x${byte}`) + 1).toString(16).padStart(2, '0'),
      ),
  },
  {
    fault: 'stores state variables one byte late',
    kind: 'wrong-storage',
    mode: 'general',
    source: (source) => source.replace(/^contract C\b.*\{$/m, '$& uint8 padding;'),
  },
  { fault: 'has an internal error on mulmod', kind: 'compiler-crash', chokesOn: 'mulmod(', keeps: /mulmod/ },
];

test.for(miscompilations.map((each) => [each.fault, each] as const))(
  'finds and shrinks a compiler that %s',
  async ([, miscompilation]) => {
    const { kind, mode = 'arithmetic', keeps = /contract C/ } = miscompilation;
    const solc = miscompiler(miscompilation);
    const found = new AbortController();
    const { findings, exitCode, stats } = await fuzz({
      solc: [solc],
      pipeline: ['legacy'],
      mode,
      seed: 1,
      programs: 300,
      workers: 1,
      known: false,
      out: scratchFolder(),
      signal: found.signal,
      onFinding: (finding) => finding.kind === kind && found.abort(),
    });

    expect(findings.map((finding) => finding.kind)).toContain(kind);
    expect([exitCode, stats.errors]).toEqual([1, 0]);
    const [{ source, shrinking, path }] = findings.filter((finding) => finding.kind === kind);
    expect(shrinking?.minimal).toBe(true);
    expect(countLines(source), source).toBeLessThanOrEqual(15);
    expect(source).toMatch(keeps);

    const { results } = await replay({ path, solc: [solc, 'latest'] });
    expect(results).toMatchObject([{ verdict: 'wrong', kind }, { verdict: 'right' }]);
  },
);

test('a generated call that is wrong where it should wrap has a kind of its own', async () => {
  const a = { name: 'a', type: int(16) };
  const doubling = unchecked(returning('f', [a], binary('+', reference(a), reference(a))));
  const late = miscompilations.find(({ fault }) => fault.startsWith('wraps signed'));
  const [verdict] = await examine(caseOf([doubling], [call('f', 1n), call('f', 30_000n)]), miscompiler(late));
  expect(verdict.mismatches).toMatchObject([{ kind: 'wrong-wrap', step: 2 }]);
});
