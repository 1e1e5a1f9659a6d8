/** A test that passes on the compiler that it blames misleads whoever gets it, so each is run before it is stored. */

import { concernsCompilation } from '../../../oracles/kinds.ts';
import { isSameFault } from '../../../oracles/signature.ts';
import { refusalOf, type Verdict } from '../../../oracles/verdict.ts';
import { type Draft, type Result, resultName, wrongResults } from '../../../reports/finding.ts';
import { resultOf } from '../../../reports/results.ts';
import { type Configuration, configurationName, matrixToShow } from '../../compilers/matrix.ts';
import type { Tools } from '../../kinds/common/tools.ts';
import { testSchema, writtenKind } from '../../kinds/written/kind.ts';

const testFile = 'semantic-test.sol';

function warningFor(verdict: Verdict, wrong: Result): string | undefined {
  const result = resultOf(verdict);
  const isCrash = (each: Result): boolean => each.kind === 'compiler-crash';
  if (result.verdict === 'wrong' && (isCrash(wrong) ? isSameFault(result, wrong) : !isCrash(result)))
    return undefined;
  // A test without a version pragma takes a refusal for a skip, and the refusal is then the fault.
  if (wrong.kind !== undefined && !isCrash(wrong) && concernsCompilation(wrong.kind) && refusalOf(verdict))
    return undefined;
  const outcome =
    result.verdict === 'right'
      ? 'passes'
      : result.verdict === 'wrong'
        ? 'fails in another way'
        : 'is not judged';
  return `This test cannot show the fault: it ${outcome} on ${wrong.version}/${wrong.pipeline}. Replay the finding's folder instead.`;
}

/** The draft, with a comment in its semantic test if that does not fail on the first wrong configuration. */
export async function withCheckedExport(draft: Draft, matrix: Configuration[], tools: Tools): Promise<Draft> {
  const text = draft.files[testFile];
  const [wrong] = wrongResults(draft) as [Result];
  const configuration = matrix.find((each) => configurationName(each) === resultName(wrong));
  if (text === undefined || !configuration) return draft;
  const test = testSchema.safeParse(text).data;
  const blamed = matrixToShow(draft.kind, [{ ...configuration, evmVersion: wrong.evmVersion }]);
  const [verdict] = test ? await writtenKind.examine(test, blamed, tools) : [];
  const warning = verdict ? warningFor(verdict, wrong) : 'This test cannot show the fault: it is malformed.';
  if (!warning) return draft;
  // Text before the first source's header would be a source of its own.
  const marked = text.replace(/^(==== Source: .*\n)?/, (header) => `${header}// ${warning}\n`);
  return { ...draft, files: { ...draft.files, [testFile]: marked } };
}
