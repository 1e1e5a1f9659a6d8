/**
 * Carries wrong code to the mildest conditions that show it. It tries translations of the Yul and mutants of those and of
 * the program, all under default settings. One has the same fault if it is wrong, and right under the finding's witness.
 */

import { type Dice, seededDice } from '../../../generators/arbitraries/dice.ts';
import { optimises, usesIr } from '../../../generators/dialect/targets.ts';
import { anyMutationName, mutationContextOf, mutationOf } from '../../../generators/mutations/catalogue.ts';
import { plainContractOf, plainParameterTypes } from '../../../generators/mutations/from-yul.ts';
import { applied } from '../../../generators/syntax/edits.ts';
import { MalformedTest, type SemanticTest } from '../../../generators/syntax/isoltest/format.ts';
import { parseSemanticTest } from '../../../generators/syntax/isoltest/parse.ts';
import { tuningIn, withTuning } from '../../../generators/syntax/isoltest/tuning.ts';
import { codeOf } from '../../../generators/syntax/observers.ts';
import { is } from '../../../generators/syntax/parsed.ts';
import { parseYulFile } from '../../../generators/syntax/yul/file.ts';
import { parseYul } from '../../../generators/syntax/yul/parse.ts';
import type { YulObject, YulStatement } from '../../../generators/syntax/yul/tree.ts';
import { isRight } from '../../../oracles/verdict.ts';
import type { Draft } from '../../../reports/finding.ts';
import { type Conditions, harshnessOf } from '../../../reports/triage/conditions.ts';
import type { Evidence } from '../../../reports/triage/issue.ts';
import { type Configuration, configurationName, pipelinesOf } from '../../compilers/matrix.ts';
import type { Tools } from '../../kinds/common/tools.ts';
import type { MutatedCase } from '../../kinds/mutate/case.ts';
import { mutateKind } from '../../kinds/mutate/kind.ts';
import { lineOf } from '../../kinds/mutate/record.ts';
import { Screen } from '../../kinds/mutate/screen.ts';
import { withText } from '../../kinds/written/reductions.ts';
import { defineTask } from '../../workers/task.ts';
import type { CaseRunner } from './case-runner.ts';
import { type Fault, faultsOf } from './draft.ts';
import type { Cure } from './evidence.ts';
import { shrinkFault } from './shrink.ts';

const [rounds, translationsPerRound, callsPerTranslation] = [80, 4, 16];

export function conditionsOf({
  program,
  language,
  result,
}: Pick<Evidence, 'program' | 'language' | 'result'>): Conditions {
  const { inline, ...setting } =
    language === 'yul'
      ? (parseYulFile(program).settings[0] ?? {})
      : { ...tuningIn(program), inline: /\bassembly\b/.test(codeOf([{ content: program }])) };
  const isCustom =
    result.pipeline === 'ssa' || (optimises(result.pipeline) && Object.keys(setting).length > 0);
  return {
    language: inline ? 'assembly' : language === 'yul' ? 'yul' : 'solidity',
    settings: isCustom ? 'custom' : 'default',
  };
}

function codesIn({ code, parts }: YulObject): YulStatement[][] {
  return [code, ...parts.flatMap((part) => ('code' in part ? codesIn(part) : []))];
}

/** A block that the parser of Yul refuses, such as one in the style of solc 0.4, gives no translations. */
function codesOf(text: string): YulStatement[][] {
  try {
    return codesIn(parseYul(text));
  } catch (error) {
    if (error instanceof MalformedTest) return [];
    throw error;
  }
}

/** Arguments are small enough for an index, or are numbers of the program. */
function translated(dice: Dice, code: YulStatement[], program: string): SemanticTest {
  const numbers = [
    0n,
    0n,
    1n,
    2n,
    32n,
    64n,
    ...(program.match(/\b(0x[\da-f]{1,64}|\d{1,77})\b/g) ?? []).map(BigInt),
  ];
  const argument = (type: string): string =>
    (type === 'bool' ? dice.int(0, 1) : dice.pick(numbers)).toString(16).padStart(64, '0');
  const count = translationsPerRound * callsPerTranslation;
  return {
    ...(parseSemanticTest(`${plainContractOf(dice, code, translationsPerRound)}// ----`) as SemanticTest),
    calls: dice.list(count, count, (index) =>
      lineOf(
        `f${index % translationsPerRound}(${plainParameterTypes})`,
        0n,
        plainParameterTypes.map(argument).join(''),
      ),
    ),
  };
}

/** Translations of the Yul take turns with mutants of the program. Later on, the translations are mutated too. */
function* candidatesFor({ program, language }: Evidence, screen: Screen): Iterable<SemanticTest> {
  const dice = seededDice(1);
  const given = language === 'yul' ? undefined : parseSemanticTest(program);
  const own = given && {
    ...given,
    sources: given.sources.map((each) => ({ ...each, content: withTuning(each.content, {}) })),
  };
  const tree = own && screen.treeOf(own);
  const blocks = tree?.parts
    .filter(is('InlineAssembly'))
    .map((part) => tree.textOf(part).replace(/^[^{]*/, ''));
  const codes = (language === 'yul' ? [program] : (blocks ?? [])).flatMap(codesOf);
  for (let round = 0; round < rounds; round++) {
    let test =
      codes.length > 0 && (!own || round % 2 === 0) ? translated(dice, dice.pick(codes), program) : own;
    if (!test) return;
    for (let left = test === own || round > rounds / 2 ? dice.int(1, 4) : 0; left > 0; left--) {
      const parsed = screen.treeOf(test);
      const edits = parsed && mutationOf(anyMutationName(dice), mutationContextOf(dice, parsed, []));
      const mutant: SemanticTest | undefined = edits && withText(test, applied(parsed.text, edits));
      if (mutant && screen.treeOf(mutant)) test = mutant;
    }
    yield test;
  }
}

/** Its fault, if the first configuration is wrong and the witness is right. */
async function faultIn(test: SemanticTest, pair: Configuration[], tools: Tools): Promise<Fault | undefined> {
  const testCase: MutatedCase = { test, mutations: [] };
  const verdicts = await mutateKind.examine(testCase, pair.slice(0, 1), tools);
  if (!verdicts.some((verdict) => verdict.status === 'judged' && verdict.mismatches.length > 0))
    return undefined;
  verdicts.push(...(await mutateKind.examine(testCase, pair.slice(1), tools)));
  const [fault] = verdicts.slice(1).every(isRight) ? faultsOf(mutateKind, testCase, verdicts) : [];
  return fault && { testCase: fault.testCase, signature: fault.signature };
}

/** The configurations are those to try, and then the witness of each. */
async function search(evidence: Evidence, matrix: Configuration[], tools: Tools): Promise<Fault | undefined> {
  const tried = matrix.slice(0, matrix.length / 2);
  let [best, mildest, turn]: [Fault | undefined, number, number] = [
    undefined,
    harshnessOf(conditionsOf(evidence)),
    0,
  ];
  for (const test of candidatesFor(evidence, new Screen(tried, {}, tools))) {
    const language = /\bassembly\b/.test(codeOf(test.sources)) ? 'assembly' : 'solidity';
    const [harshness, place] = [harshnessOf({ language, settings: 'default' }), turn++ % tried.length];
    const pair = matrix.filter((_, index) => index % tried.length === place);
    const fault = harshness < mildest && (await faultIn(test, pair, tools));
    if (fault) [best, mildest] = [fault, harshness];
    if (mildest === 0 || tools.mustStop()) break;
  }
  return best;
}

const searchTask = defineTask(import.meta.url, search);

/**
 * Gives a shrunk case under milder conditions, if it finds one. The witness is the wrong compiler without the part at
 * fault, or else `release`, on which the finding is right.
 */
export async function milderThan(
  runner: CaseRunner,
  evidence: Evidence & { cure?: Cure },
  wrong: Configuration,
  release?: string,
): Promise<Draft | undefined> {
  const { cure, language } = evidence;
  const { compiler, pipeline } = wrong;
  if (harshnessOf(conditionsOf(evidence)) === 0) return undefined;
  const other = cure
    ? { ...compiler, name: `${compiler.name} without the part at fault` }
    : release && (await runner.release(release));
  if (!other) return undefined;
  // Yul passes through the same optimiser under both code generators, and under the IR all of a contract does.
  const tried = pipelinesOf(compiler.version)
    .filter(
      (each) =>
        each !== 'ssa' &&
        optimises(each) === optimises(pipeline) &&
        (language === 'yul' || usesIr(each) === usesIr(pipeline)),
    )
    .map((each) => ({ ...wrong, pipeline: each }));
  const matrix = [...tried, ...tried.map((each) => ({ ...each, compiler: other, ...cure }))];
  const { answer: fault } = await runner.pool.run(searchTask, evidence, matrix);
  return (
    fault &&
    shrinkFault(
      runner.pool,
      mutateKind,
      fault,
      matrix.filter((each) =>
        [...fault.signature.wrong, ...fault.signature.right].includes(configurationName(each)),
      ),
    )
  );
}
