/** Compiles a Yul case under each of its settings, and holds what the code does against the interpreter. */

import { targetHas } from '../../../generators/dialect/constructs.ts';
import type { EvmVersion, Target } from '../../../generators/dialect/targets.ts';
import { printYul } from '../../../generators/printer/yul.ts';
import { describeSetting, type YulCase, type YulSetting } from '../../../generators/syntax/yul/case.ts';
import { effect, opcode, type YulObject } from '../../../generators/syntax/yul/tree.ts';
import { type Judgement, judge } from '../../../oracles/judge.ts';
import type { Contract } from '../../../oracles/script.ts';
import type { Judged, NoCode, NotJudged, Ruling, StepMismatch, Verdict } from '../../../oracles/verdict.ts';
import type { Transaction } from '../../../oracles/yul/frame.ts';
import { type YulScript, yulScriptOf } from '../../../oracles/yul/script.ts';
import { addCounts } from '../../../reports/counts.ts';
import { type Configuration, targetOf } from '../../compilers/matrix.ts';
import { targetWithin } from '../common/evm-version.ts';
import { judgeRefusal } from '../common/kind.ts';
import type { Tools } from '../common/tools.ts';
import { execute } from './execute.ts';
import { settingFor, yulInput } from './input.ts';

/** What the configurations of one EVM version share. */
interface Shared {
  script: YulScript;
  judgements: Map<string, Judgement>;
}

export function describeYulCalls({ calls }: YulCase): string[] {
  const words = (data: string): string =>
    data
      .match(/.{1,64}/g)
      ?.map((word) => (word.length === 64 ? `0x${BigInt(`0x${word}`).toString(16)}` : `hex"${word}"`))
      .join(', ') ?? '';
  return [
    'deployment',
    ...calls.map(({ data, value }) => `call(${words(data)})${value ? ` with ${value} wei` : ''}`),
  ];
}

export function settingsFor({ settings }: YulCase, target: Target): YulSetting[] {
  return [
    ...new Map(
      settings.map((each) => settingFor(target, each)).map((each) => [JSON.stringify(each), each]),
    ).values(),
  ];
}

/** Only inline assembly is compiled with a constructor around it. */
function codeOf([contract]: Contract[]): string | undefined {
  return (contract?.runtime ?? contract)?.bytecode;
}

async function examineSetting(
  testCase: YulCase,
  configuration: Configuration,
  target: Target,
  setting: YulSetting,
  { script, judgements }: Shared,
  tools: Tools,
): Promise<Ruling> {
  const { compilers, engine, profiler } = tools;
  const input = yulInput(printYul(testCase.program), target, setting);
  const compilation = compilers.compile(configuration, input);
  if (compilation.status !== 'compiled') return judgeRefusal(compilation, configuration);
  const bytecode = codeOf(compilation.all);
  if (bytecode === undefined) {
    const status = targetHas(target, 'yulWarnings') ? 'crash' : 'unimplemented';
    return judgeRefusal({ status, message: 'The compiler gave neither code nor an error' }, configuration);
  }
  const judgement =
    judgements.get(bytecode) ??
    judge(
      script.steps,
      await profiler.time('execute', () =>
        engine.withChain(target.evmVersion, (chain) => execute(chain, bytecode, script)),
      ),
    );
  judgements.set(bytecode, judgement);
  profiler.firstCheckAt ??= Date.now();
  const under = describeSetting(setting);
  const mismatches = judgement.mismatches.map(
    (each): StepMismatch => ({
      ...each,
      site: 'program',
      call: `${describeYulCalls(testCase)[each.step]}${under && ` under ${under}`}`,
    }),
  );
  if (configuration.scrutiny === 'warm' || configuration.scrutiny === 'fresh') {
    const again = compilers.compileAgain(configuration, input, { fresh: configuration.scrutiny === 'fresh' });
    const other =
      again.status === 'compiled'
        ? (codeOf(again.all) ?? '')
        : again.status === 'timeout'
          ? bytecode
          : again.message;
    if (other !== bytecode)
      mismatches.push({ kind: 'unstable-code', step: 0, expected: bytecode, actual: other });
  }
  return { status: 'judged', ...judgement, mismatches };
}

/** One cause of an invalid opcode is told apart by an experiment, so that it hides no other. */
async function withCause(
  ruling: Ruling,
  { program }: YulCase,
  examine: (program: YulObject) => Promise<Ruling>,
): Promise<Ruling> {
  if (ruling.status !== 'judged' || !ruling.mismatches.some(({ kind }) => kind === 'spurious-panic'))
    return ruling;
  const stopping = ({ code, parts, ...rest }: YulObject): YulObject => ({
    ...rest,
    code: [...code, effect(opcode('stop'))],
    parts: parts.map((part) => ('code' in part ? stopping(part) : part)),
  });
  const cured = await examine(stopping(program));
  if (cured.status !== 'judged' || cured.mismatches.length > 0) return ruling;
  return { ...ruling, mismatches: ruling.mismatches.map((each) => ({ ...each, kind: 'missing-stop' })) };
}

/** A crash under any setting decides. Otherwise the checks add up, and those of a setting without code are counted as lost. */
function together(rulings: Ruling[], { steps, open }: YulScript): Ruling {
  const crash = rulings.find((each): each is NoCode => each.status === 'no-code');
  const refused = rulings.filter((each): each is NotJudged => each.status === 'not-judged');
  if (crash || refused.length === rulings.length) return crash ?? (refused[0] as NotJudged);
  if (steps.length === 0) return { status: 'not-judged', reason: 'unspecified', message: open[0] };
  const sum: Required<Pick<Judged, 'lost'>> & Judged = {
    status: 'judged',
    checks: 0,
    returned: 0,
    starved: 0,
    mismatches: [],
    lost: {},
  };
  for (const ruling of rulings) {
    if (ruling.status === 'not-judged') addCounts(sum.lost, { [ruling.reason]: steps.length + open.length });
    if (ruling.status !== 'judged') continue;
    const { checks, returned, starved } = ruling;
    addCounts(sum, { checks, returned, starved, lost: { unspecified: open.length } });
    sum.mismatches.push(...ruling.mismatches);
  }
  return sum;
}

export async function examineYul(
  testCase: YulCase,
  on: Configuration[],
  tools: Tools,
  trace?: Transaction['trace'],
): Promise<Verdict[]> {
  const byEvm = new Map<EvmVersion, Shared>();
  const verdicts: Verdict[] = [];
  for (const configuration of on) {
    const compiler = configuration.compiler.name;
    const target = targetWithin(testCase.evmVersion, configuration);
    if ('needs' in target || !(testCase.settings[0]?.inline || targetHas(target, 'standaloneYul'))) {
      const why: Omit<NotJudged, 'status'> =
        'needs' in target
          ? { reason: 'unsuited', unmet: target }
          : { reason: 'unsupported', message: 'it compiles no Yul' };
      verdicts.push({
        compiler,
        target: targetOf(configuration, {}),
        steps: testCase.calls.length,
        status: 'not-judged',
        ...why,
      });
      continue;
    }
    const shared = byEvm.get(target.evmVersion) ?? {
      script: tools.profiler.time('model', () => yulScriptOf(testCase, target.evmVersion, trace)),
      judgements: new Map(),
    };
    byEvm.set(target.evmVersion, shared);
    const rulings: Ruling[] = [];
    for (const setting of settingsFor(testCase, target)) {
      const examine = (program: YulObject): Promise<Ruling> =>
        examineSetting({ ...testCase, program }, configuration, target, setting, shared, tools);
      rulings.push(await withCause(await examine(testCase.program), testCase, examine));
    }
    const { script } = shared;
    verdicts.push({
      compiler,
      target,
      steps: rulings.length * (script.steps.length + script.open.length),
      ...together(rulings, script),
    });
  }
  return verdicts;
}
