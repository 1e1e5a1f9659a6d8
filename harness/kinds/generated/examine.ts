/** Prints, compiles and runs a generated case, and holds what it does against the model. */

import type { Target } from '../../../generators/dialect/targets.ts';
import { Unprintable } from '../../../generators/printer/context.ts';
import { printSources } from '../../../generators/printer/program.ts';
import type { Case } from '../../../generators/syntax/case.ts';
import { mainContract } from '../../../generators/syntax/program.ts';
import { judge, type Step, scriptOf } from '../../../oracles/judge.ts';
import type { Trace } from '../../../oracles/model/machine.ts';
import type { Contract } from '../../../oracles/script.ts';
import { semanticsKey, semanticsOf } from '../../../oracles/semantics.ts';
import { measureOf, type Ruling, type Verdict } from '../../../oracles/verdict.ts';
import { addCounts } from '../../../reports/counts.ts';
import { askingForRuntime, checkBytecode } from '../../compilers/bytecode-checks.ts';
import { type StandardInput, standardInput } from '../../compilers/input.ts';
import { type Configuration, targetOf } from '../../compilers/matrix.ts';
import { judgeRefusal } from '../common/kind.ts';
import type { Tools } from '../common/tools.ts';
import { type Execution, execute, observationsOf } from './engines.ts';

/** What the configurations of one meaning share: the model's script, and a run per bytecode. */
interface Shared {
  script: Step[];
  runs: Map<string, Execution>;
}

export function inputOf({ program, tuning }: Case, target: Target): StandardInput {
  return standardInput(printSources(program, target), target, tuning);
}

async function examineUnder(
  testCase: Case,
  configuration: Configuration,
  { script, runs }: Shared,
  tools: Tools,
): Promise<Ruling> {
  const { compilers, profiler } = tools;
  const isScrutinised = configuration.scrutiny !== undefined;
  const plain = inputOf(testCase, targetOf(configuration, testCase.tuning));
  const input = isScrutinised ? askingForRuntime(plain) : plain;
  const compilation = compilers.compile(configuration, input);
  if (compilation.status !== 'compiled') return judgeRefusal(compilation, configuration);
  const [deployment, ...calls] = script.map(({ message }) => message);
  if (!deployment) return { status: 'not-judged', reason: 'unspecified' };

  const { contracts, all } = compilation;
  const { evmVersion } = input.settings;
  const key = `${evmVersion} ${all.map(({ bytecode }) => bytecode)}`;
  const earlier = isScrutinised ? undefined : runs.get(key);
  const job = { contracts, main: mainContract, evmVersion, deployment, calls };
  const execution =
    earlier ?? (await profiler.time('execute', () => execute(tools, job, script, { both: isScrutinised })));
  runs.set(key, execution);
  const { run, disagreement } = execution;
  const batched = run.calls.filter((call) => call.batched).length;
  if (!earlier) addCounts(profiler.profile.calls, { executed: run.calls.length, batched });
  const { followed: _, ...judgement } = judge(script, observationsOf(run), testCase.program);
  profiler.firstCheckAt ??= Date.now();
  const deployed = run.deployed.map((each) => ({ ...each, contract: contracts[each.name] as Contract }));
  const inBytecode = checkBytecode(compilers, { configuration, input, contracts: all, deployed });
  const mismatches = [...judgement.mismatches, disagreement, ...inBytecode];
  return {
    status: 'judged',
    ...judgement,
    mismatches: mismatches.flatMap((each) =>
      each ? { ...each, site: testCase.calls[each.step - 1]?.name } : [],
    ),
    ...(!execution.repeated && { measure: measureOf(run.calls, deployed) }),
  };
}

function unsupported(error: unknown): Ruling {
  if (error instanceof Unprintable)
    return { status: 'not-judged', reason: 'unsupported', message: error.message };
  throw error;
}

/** `trace` gets what the model does for the last configuration. */
export async function examineGenerated(
  testCase: Case,
  configurations: Configuration[],
  tools: Tools,
  trace?: Trace,
): Promise<Verdict[]> {
  const byMeaning = new Map<string, Shared>();
  const targets = configurations.map((configuration) => targetOf(configuration, testCase.tuning));
  const meanings = targets.map((target) => semanticsKey(semanticsOf(target)));
  const verdicts: Verdict[] = [];
  for (const [index, configuration] of configurations.entries()) {
    const [target, meaning] = [targets[index] as Target, meanings[index] as string];
    const shared = byMeaning.get(meaning) ?? {
      script: tools.profiler.time('model', () =>
        scriptOf(testCase, semanticsOf(target), meaning === meanings.at(-1) ? trace : undefined),
      ),
      runs: new Map(),
    };
    byMeaning.set(meaning, shared);
    verdicts.push({
      compiler: configuration.compiler.name,
      target,
      steps: Math.max(1, shared.script.length),
      ...(await examineUnder(testCase, configuration, shared, tools).catch(unsupported)),
    });
  }
  return verdicts;
}
