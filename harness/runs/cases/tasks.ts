/** What a worker does with one case of any kind: draws it, examines it, or describes its shrunk form. */

import type { Pipeline } from '../../../generators/dialect/targets.ts';
import { concernsBytecode, type FindingKind } from '../../../oracles/kinds.ts';
import { symptomsOf } from '../../../oracles/signature.ts';
import { nameOf, type Verdict } from '../../../oracles/verdict.ts';
import { type Draft, type Finding, resultName, wrongResults } from '../../../reports/finding.ts';
import { describeReason } from '../../../reports/results.ts';
import type { Profile } from '../../../reports/summary.ts';
import {
  type Configuration,
  configurationName,
  matrixToShow,
  type Scrutiny,
  targetOf,
} from '../../compilers/matrix.ts';
import {
  type CaseFile,
  type CaseKind,
  type Census,
  caseJsonOf,
  type DrawRequest,
  type Harvest,
  sourceFileOf,
} from '../../kinds/common/kind.ts';
import type { Tools } from '../../kinds/common/tools.ts';
import { type KindReference, loadKind } from '../../kinds/registry.ts';
import type { Incident } from '../../store/run.ts';
import { defineTask } from '../../workers/task.ts';
import { type Compared, type Comparison, compared } from './compare.ts';
import { confirmed, firstOfTwo } from './confirm.ts';
import { blame } from './culprit.ts';
import { draftOf, type Fault, faultsOf } from './draft.ts';
import { withCheckedExport } from './exports.ts';
import { defectorAmong } from './sides.ts';

interface DrawTaskRequest extends DrawRequest {
  kind: KindReference;
  /** Whether the bytecode oracles take part. */
  bytecode: boolean;
  comparison?: Comparison;
  /** The only one under which the case is examined. */
  pipeline?: Pipeline;
}

/** A case that is not drawn: one from a file, or that of an earlier finding. */
export interface GivenCase extends Pick<CaseFile, 'kind' | 'testCase'> {
  /** What an earlier run saw in it. */
  finding?: Finding;
  /** The fault that it is run for. Without one, any fault counts that holds `text`. */
  faultKind?: FindingKind;
  text?: string;
  origin?: string;
  scrutiny?: Scrutiny;
  comparison?: Comparison;
}

export interface Examination extends Harvest, Pick<Compared, 'changes' | 'steps'> {
  verdicts: Verdict[];
  /** `verdicts` have that fault alone. */
  faults: { fault: Fault; draft: Draft; verdicts: Verdict[] }[];
  incidents: Incident[];
  profile: Profile;
  firstCheckAt?: number;
}

const scrutiniesPerFreshCompiler = 20;

function incidentsOf(kind: CaseKind, testCase: unknown, verdicts: Verdict[]): Incident[] {
  return verdicts.flatMap((verdict): Incident[] => {
    if (verdict.status !== 'not-judged' || verdict.reason === 'unchanged') return [];
    const { reason, target, message = describeReason(verdict) } = verdict;
    const program = reason !== 'unsupported' && {
      json: caseJsonOf(kind, testCase),
      source: kind.print(testCase, target),
      file: sourceFileOf(kind),
    };
    return [{ configuration: nameOf(verdict), reason, message, ...(program && { program }) }];
  });
}

async function drawAndExamine(
  { kind: reference, bytecode, comparison, pipeline, ...request }: DrawTaskRequest,
  matrix: Configuration[],
  tools: Tools,
): Promise<Examination> {
  const kind = await loadKind(reference);
  const { profile } = tools.profiler;
  let harvest: Harvest = {};
  const isCandidates = ({ compiler }: Configuration): boolean => compiler.name !== comparison?.baseline;
  const drawnFor = comparison?.isAhead ? matrix.filter(isCandidates) : matrix;
  const drawn = await kind.draw?.(request, drawnFor, tools, (given) => {
    harvest = given;
  });
  const asked = matrix.filter((each) => each.pipeline === (pipeline ?? each.pipeline));
  const suited = asked.filter(
    (each) => drawn !== undefined && (!drawnFor.includes(each) || kind.suits?.(drawn, each) !== false),
  );
  if (suited.length === 0) {
    const verdicts = asked.map(
      (each): Verdict => ({
        compiler: each.compiler.name,
        target: targetOf(each, {}),
        steps: 1,
        status: 'not-judged',
        reason: 'unsuited',
      }),
    );
    return { verdicts, faults: [], incidents: [], profile, ...harvest };
  }
  // A steered draw has picked its case from many. Only one configuration gets the scrutiny.
  const turn =
    request.number / (request.guide || kind.needsScrutiny?.(drawn) ? 1 : (kind.casesPerScrutiny ?? 5));
  const scrutiny: Scrutiny = !bytecode
    ? 'engines'
    : turn % scrutiniesPerFreshCompiler === 1
      ? 'fresh'
      : 'warm';
  const eligible = suited.filter(isCandidates);
  const sampled = suited.map((each) =>
    each === eligible[turn % eligible.length] ? { ...each, scrutiny } : each,
  );
  const onCensus = ({ gain = harvest.gain, ...census }: Census): void => {
    harvest = { ...harvest, census, gain };
  };
  let { testCase, verdicts, ...differences }: Compared = comparison
    ? await compared(kind, drawn, sampled, tools, comparison, onCensus)
    : { testCase: drawn, verdicts: await confirmed(kind, drawn, sampled, tools, onCensus) };
  // A signature needs every configuration's answer.
  if (suited.length > 1 && verdicts.flatMap(symptomsOf).some((symptom) => concernsBytecode(symptom.kind))) {
    const all = await confirmed(
      kind,
      testCase,
      suited.map((each) => ({ ...each, scrutiny })),
      tools,
    );
    verdicts = verdicts.map((verdict, index) => firstOfTwo(verdict, all[index] as Verdict));
  }
  const faults: Examination['faults'] = [];
  for (const { step, verdicts: own, ...cut } of faultsOf(kind, testCase, verdicts)) {
    const draft = draftOf(kind, testCase, own, cut.signature) as Draft;
    // A call may go wrong only after an earlier wrong one, which then has to stay.
    const wrong = matrixToShow(cut.signature.kind, suited).filter(
      (each) => configurationName(each) === cut.signature.wrong[0],
    );
    const needsEarlier =
      !kind.apart && faults.length > 0 && step > 0 && (await defectorAmong(kind, cut, wrong, tools));
    const fault = needsEarlier
      ? { ...cut, testCase: kind.upTo?.(testCase, step, new Set()) ?? testCase }
      : cut;
    // Trying the test of a case with many separate steps would cost more than shrinking it.
    const stored = kind.apart ? withVersions(draft, matrix) : await completed(draft, matrix, tools);
    faults.push({ fault, draft: stored, verdicts: own });
  }
  const incidents = incidentsOf(kind, testCase, verdicts);
  return {
    verdicts,
    faults,
    incidents,
    profile,
    firstCheckAt: tools.profiler.firstCheckAt,
    ...harvest,
    ...differences,
  };
}

function withVersions(draft: Draft, matrix: Configuration[]): Draft {
  const results = draft.results.map((result) => ({
    ...result,
    longVersion: matrix.find(({ compiler }) => compiler.name === result.compiler)?.compiler.longVersion,
  }));
  return { ...draft, results };
}

/** The draft as it is stored: with each compiler's full version, and an exported test that was tried. */
function completed(draft: Draft, matrix: Configuration[], tools: Tools): Promise<Draft> {
  return withCheckedExport(withVersions(draft, matrix), matrix, tools);
}

interface ExamineRequest extends Pick<GivenCase, 'testCase' | 'faultKind' | 'text' | 'comparison'> {
  kind: KindReference;
  /** Whether a fault is wanted too. Without `text` its draft describes all that is wrong with the case. */
  drafts?: boolean;
}

async function examine(
  { kind: reference, testCase, faultKind, text, drafts, comparison }: ExamineRequest,
  matrix: Configuration[],
  tools: Tools,
): Promise<Examination> {
  const kind = await loadKind(reference);
  const { verdicts, changes }: Omit<Compared, 'testCase'> = comparison
    ? await compared(kind, testCase, matrix, tools, comparison)
    : { verdicts: await confirmed(kind, testCase, matrix, tools) };
  const all = drafts ? faultsOf(kind, testCase, verdicts, { text }) : [];
  const fault = all.find(({ signature }) => signature.kind === faultKind) ?? all[0];
  const draft = fault && draftOf(kind, testCase, verdicts, text === undefined ? undefined : fault.signature);
  const faults = draft ? [{ fault, draft: await completed(draft, matrix, tools), verdicts }] : [];
  return { verdicts, faults, changes, incidents: [], profile: tools.profiler.profile };
}

/** Describes a shrunk fault on every configuration, and finds the part of the optimiser that it needs. */
async function conclude(
  { kind: reference, fault }: { kind: KindReference; fault: Fault },
  matrix: Configuration[],
  tools: Tools,
): Promise<Draft | undefined> {
  const kind = await loadKind(reference);
  const { testCase, signature } = fault;
  const draft = draftOf(kind, testCase, await confirmed(kind, testCase, matrix, tools), signature);
  if (!draft) return undefined;
  const names = wrongResults(draft).map(resultName);
  const wrong = matrix.filter((each) => names.includes(configurationName(each)));
  const culprit = !tools.mustStop() && (await blame(kind, fault, wrong, tools))?.part;
  return { ...(await completed(draft, matrix, tools)), ...(culprit && { culprit }) };
}

export const drawTask = defineTask(import.meta.url, drawAndExamine);
export const examineTask = defineTask(import.meta.url, examine);
export const concludeTask = defineTask(import.meta.url, conclude);
