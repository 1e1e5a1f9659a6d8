import { expect, test } from 'vitest';
import { comparedTo, findEdge } from '../../../harness/commands/bisect.ts';
import { exponentFinding, soldiff } from '../fixtures.ts';

const verdicts = { w: 'wrong', r: 'right', '-': 'not-judged' } as const;

/** One letter per release, which is named by its position. */
async function edgeOf(history: string) {
  const asked = new Set<string>();
  const edge = await findEdge(Object.keys([...history]), async (release) => {
    asked.add(release);
    return verdicts[history[Number(release)] as keyof typeof verdicts];
  });
  return { edge, asked: asked.size };
}

test('findEdge finds an edge anywhere in 100 releases, and tries few of them', async () => {
  for (let wrong = 1; wrong < 100; wrong++) {
    const { edge, asked } = await edgeOf('w'.repeat(wrong).padEnd(100, 'r'));
    expect(edge).toEqual({ lastWrong: `${wrong - 1}`, firstRight: `${wrong}` });
    expect(asked).toBeLessThanOrEqual(2 * Math.ceil(Math.log2(wrong + 1)));
  }
});

test.for<[string, string, string | null]>([
  ['w', '0', null],
  ['wwwww', '4', null],
  ['www-----', '2', null],
  ['ww--rr', '1', '4'],
  ['w-wwwr', '4', '5'],
  ['www--ww-r', '6', '8'],
  ['wwrrrrrrww', '1', '2'],
])('findEdge in %s', async ([history, lastWrong, firstRight]) => {
  expect((await edgeOf(history)).edge).toEqual({ lastWrong, firstRight });
});

test('a release has the fault only if it goes wrong in the same sort of way', () => {
  const failed = { verdict: 'wrong', kind: 'failed-expectation' };
  const refused = (actual) => ({ ...failed, call: 'compilation', expected: 'bytecode', actual });
  const unassigned = 'CodeGenerationError: Some immutables were read from but never assigned';
  const faults = [
    [refused(unassigned), refused(`${unassigned}\n --> :2:1:\n  |\n2 | contract C {`)],
    [
      refused(
        'TypeError: Construction control flow ends without initializing all immutable state variables.',
      ),
    ],
    [{ ...refused('InternalCompilerError: Stack too deep'), kind: 'compiler-crash' }],
    ['-> 1', '-> 2'].map((actual) => ({ ...failed, call: 'f()', expected: '-> 0', actual })),
  ];
  for (const alike of faults)
    for (const wrong of alike)
      expect(faults.flat().filter((other) => comparedTo(wrong, other).verdict === 'wrong')).toEqual(alike);
});

test('bisect names the release that fixed ExpExponentCleanup', async () => {
  const { code, stdout } = await soldiff('bisect', await exponentFinding(), '--json');
  expect(JSON.parse(stdout)).toMatchObject({
    command: 'bisect',
    pipeline: 'legacy',
    firstBad: '0.4.21',
    lastGood: null,
    firstFixed: '0.4.25',
  });
  expect(code).toBe(1);
});

test('bisect has nothing to do from a release that is right', async () => {
  expect(await soldiff('bisect', await exponentFinding(), '--solc', '0.4.25')).toMatchObject({
    code: 0,
    stdout: expect.stringContaining('nothing to bisect'),
  });
});
