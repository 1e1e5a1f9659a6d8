/** Draws real reproducers as if the generator had written them: with the constructs that an entry of the list asks for. */

import { z } from 'zod';
import { packagePath } from '../../dist/harness/io/package.js';
import { knownBugs } from '../../dist/harness/kinds/common/known-bugs.js';
import { reproducerOf } from '../../dist/harness/kinds/files.js';
import { collectTests } from '../../dist/harness/kinds/written/files.js';

export const openBugs = knownBugs().filter(({ fixed, seenOn }) => seenOn || !fixed);

const lookalike = 'tests/inputs/UnusedStoreEliminatorWithoutSsa.sol';

/** By mode. The lookalike is another bug of the newest release, in the constructs of a listed bug that was fixed. */
const drawn = {
  ...Object.fromEntries(openBugs.map((bug) => [bug.name, reproducerOf(bug)])),
  YulOptimizerKnowledgeBaseStaleBookkeeping: collectTests([packagePath(lookalike)]).files[0],
};
const entryNamed = (name) => knownBugs().find((bug) => bug.name === name);
const passing =
  (member) =>
  (name, ...rest) =>
    drawn[name].kind[member]?.(drawn[name].testCase, ...rest);

export default {
  name: 'reproducers',
  schema: z.string(),
  modes: Object.fromEntries(Object.keys(drawn).map((name) => [name, { length: 1 }])),
  share: (mode) => Number(mode in drawn),
  draw: ({ mode }) => mode,
  async examine(name, on, tools) {
    return (await passing('examine')(name, on, tools)).map((verdict) => ({
      ...verdict,
      ...(verdict.mismatches && {
        mismatches: verdict.mismatches.map((mismatch) =>
          mismatch.kind === 'failed-expectation'
            ? { ...mismatch, kind: entryNamed(name).kinds?.[0] ?? 'wrong-value' }
            : mismatch,
        ),
      }),
    }));
  },
  print: passing('print'),
  optimizerSteps: passing('optimizerSteps'),
  changesMeaning: passing('changesMeaning'),
  // One feature of each list is enough for the lookalike's entry, and nominates no open bug.
  describe: (name) => ({
    calls: [],
    features: entryNamed(name).constructs.flatMap((list) =>
      openBugs.includes(entryNamed(name)) ? list : list.slice(-1),
    ),
  }),
};
