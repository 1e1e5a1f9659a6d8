/** Draws real reproducers as if the generator had written them: with the constructs that an entry of the list asks for. */

import { packagePath } from '../../dist/harness/io/package.js';
import { collectTests } from '../../dist/harness/kinds/written/files.js';
import { writtenKind } from '../../dist/harness/kinds/written/kind.js';
import { knownBugs, reproducerOf } from '../../dist/harness/store/known-bugs.js';

export const openBugs = knownBugs().filter(({ fixed, seenOn }) => seenOn || !fixed);

const lookalike = 'tests/inputs/UnusedStoreEliminatorWithoutSsa.sol';

/** By mode. The lookalike is an unlisted bug of the newest release, in the constructs of a listed bug that was fixed. */
const drawn = {
  ...Object.fromEntries(openBugs.map((bug) => [bug.name, reproducerOf(bug).testCase])),
  YulOptimizerKnowledgeBaseStaleBookkeeping: collectTests([packagePath(lookalike)]).files[0].testCase,
};
const entryNamed = (name) => knownBugs().find((bug) => bug.name === name);

export default {
  name: 'reproducers',
  schema: { parse: (name) => name },
  modes: Object.fromEntries(Object.keys(drawn).map((name) => [name, { length: 1 }])),
  share: (mode) => Number(mode in drawn),
  draw: ({ mode }) => mode,
  async examine(name, on, tools) {
    const [kind = 'wrong-value'] = entryNamed(name).kinds ?? [];
    return (await writtenKind.examine(drawn[name], on, tools)).map((verdict) => ({
      ...verdict,
      ...(verdict.mismatches && {
        mismatches: verdict.mismatches.map((mismatch) => ({ ...mismatch, kind })),
      }),
    }));
  },
  print: (name) => writtenKind.print(drawn[name]),
  describe: (name) => ({ calls: [], features: entryNamed(name).constructs.flat() }),
};
