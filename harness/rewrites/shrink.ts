/** Shrinks a rewritten program: fewer rewrites, fewer calls, and less of the program, which must still pass unchanged. */
import { withoutChunks } from '../../generators/reducers/reducer.ts';
import { clash, type Rewrite } from '../../generators/rewrites/edits.ts';
import { tuningIn } from '../../generators/syntax/isoltest/tuning.ts';
import { type AstNode, rangeOf, walk } from '../../generators/syntax/solc-ast.ts';
import { crashDetail } from '../../oracles/signature.ts';
import { resultName, wrongResults } from '../../reports/finding.ts';
import { culpritOf } from '../cases/culprit.ts';
import type { Draft } from '../cases/describe.ts';
import type { ShrinkLimits } from '../cases/shrink.ts';
import { type Configuration, configurationName } from '../compilers/matrix.ts';
import type { TestResult } from '../conform/run.ts';
import { surveyed } from './draw.ts';
import { type Judged, judgeMutant, judgeOn, runMutant, type Tools } from './judge.ts';
import { lastSource, type Mutant, testOf } from './mutant.ts';

/** One for each definition and statement, outer ones first. Each takes the semicolon and the line break after it. */
function cutsIn(ast: AstNode, source: string): Rewrite[] {
  const bytes = Buffer.from(source);
  const cuts: Rewrite[] = [];
  walk(ast, (node, ancestors) => {
    if (
      !/^(SourceUnit|ContractDefinition|Block|UncheckedBlock)$/.test(ancestors.at(-1)?.nodeType ?? '') ||
      /Directive|Specifier|Documentation/.test(node.nodeType)
    )
      return;
    const { start, end } = rangeOf(node.src);
    const after = /^[ \t]*;?[ \t]*(\n[ \t]*)?/.exec(bytes.toString('latin1', end, end + 200))?.[0] ?? '';
    cuts.push({ name: 'cut', edits: [{ start, end: end + after.length, text: '' }] });
  });
  return cuts;
}

function* candidates(mutant: Mutant, cuts: Rewrite[]): Iterable<Mutant> {
  const { test, rewrites } = mutant;
  for (const fewer of withoutChunks(rewrites)) if (fewer.length > 0) yield { ...mutant, rewrites: fewer };
  for (const calls of withoutChunks(test.calls))
    if (calls.length > 0) yield { ...mutant, test: { ...test, calls } };
  for (const cut of cuts)
    if (![...rewrites, ...mutant.cuts].some((other) => clash(other, cut)))
      yield { ...mutant, cuts: [...mutant.cuts, cut] };
}

export async function shrinkMutant(
  tools: Tools,
  matrix: Configuration[],
  fault: NonNullable<Judged['fault']>,
  limits: ShrinkLimits,
): Promise<Draft | undefined> {
  const started = performance.now();
  const named = (results: Draft['results']): Configuration[] =>
    matrix.filter((each) => results.some((result) => resultName(result) === configurationName(each)));
  const [first] = wrongResults(fault.draft);
  const [watched] = named(wrongResults(fault.draft)) as [Configuration];
  const isAlike = ({ kind, actual = '' }: TestResult): boolean =>
    kind === first?.kind &&
    (kind !== 'compiler-crash' || crashDetail(actual) === crashDetail(first?.actual ?? ''));
  const { test } = fault.mutant;
  const ast = surveyed(tools, test, watched)?.ast;
  const cuts = ast ? cutsIn(ast, lastSource(test).content) : [];
  let [{ mutant }, attempts] = [fault, 0];
  const isSpent = (): boolean => attempts >= limits.attempts || limits.mustStop();
  // After a success the round goes on from the same place; one without any ends it.
  for (let [position, improved] = [0, false]; !isSpent(); ) {
    const candidate = [...candidates(mutant, cuts)][position];
    if (!candidate && !improved) break;
    attempts += Number(candidate !== undefined);
    if (!candidate) [position, improved] = [0, false];
    else if (isAlike(await judgeOn(tools, candidate, watched))) [mutant, improved] = [candidate, true];
    else position++;
  }
  const draft = (await judgeMutant(tools, mutant, named(fault.draft.results))).fault?.draft;
  if (!draft) return undefined;
  const probe = async (configuration: Configuration): Promise<boolean | undefined> => {
    const result = await runMutant(tools, mutant, configuration);
    return isAlike(result) || (result.verdict === 'right' ? false : undefined);
  };
  const culprit = limits.mustStop()
    ? undefined
    : await culpritOf(
        tools.compilers,
        probe,
        named(wrongResults(draft)),
        tuningIn(lastSource(testOf(mutant)).content).sequence,
      );
  return {
    ...draft,
    ...(culprit && { culprit }),
    shrinking: { attempts, minimal: !isSpent(), seconds: Math.round(performance.now() - started) / 1000 },
  };
}
