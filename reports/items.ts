import { describeNumber } from '../generators/syntax/numbers.ts';
import { findingKinds } from '../oracles/kinds.ts';
import { commandLine, findingCommand } from './command-line.ts';
import { type ContractFinding, contractFindingKinds, type Note } from './contracts.ts';
import { withCarets } from './difference.ts';
import { countLines, type Finding, isShrunk, type Result, resultName, wrongResults } from './finding.ts';
import type { GateFault } from './gate.ts';
import { factsOfCase } from './results.ts';
import { count, indented } from './text.ts';
/** A finding or a note of any command, as every format shows it. */

export interface Item {
  id: string;
  kind: string;
  title: string;
  /** All that a list says of it. */
  headline: string;
  /** In a word or two: `new`, `known`, `in both`. */
  standing: string;
  /** Whether it decides the exit code. */
  counts: boolean;
  location?: { file: string; line: number; column?: number };
  /** Its file is soldiff's own, and says less than the configurations do. */
  generated?: boolean;
  /** The configurations that are wrong. */
  affected: string[];
  facts: [label: string, value: string][];
  source?: string;
  calls: string[];
  outcomes: { configurations: string[]; at?: string; expected?: string; actual: string }[];
  replay?: string;
  /** The finding's own folder, and the files in it as links. Only who writes the page knows those. */
  folder?: string;
  links?: { name: string; href: string }[];
  /** What to run after `replay`. */
  next?: string[];
  /** Of a difference: the outcome that the facts of these labels depart from. */
  departures?: { from: string; labels: string[] };
}

/** A call that is made many times in a row stands once. */
function collapsed(calls: string[]): string[] {
  const runs: { call: string; times: number }[] = [];
  for (const call of calls) {
    const last = runs.at(-1);
    if (last?.call === call) last.times++;
    else runs.push({ call, times: 1 });
  }
  return runs.map(({ call, times }) => (times > 1 ? `${call}, ${times} times` : call));
}

export function describeFix(release: string | undefined): string {
  return release ? `which is fixed in ${release}` : 'which no release fixes';
}

const placesShown = 12;

function factsOfBug({
  known,
  fixedIn,
  places = [],
  reviewed,
  answer,
  path,
}: Partial<ContractFinding>): [string, string | undefined][] {
  const lines = places.slice(0, placesShown).map(({ file, line }) => `${file}:${line}`);
  return [
    ['known bug', known && `${known}, ${describeFix(fixedIn)}`],
    [
      'lines to read',
      [
        ...lines,
        ...(places.length > placesShown ? [`and ${places.length - placesShown} more, in finding.json`] : []),
      ].join('\n') || undefined,
    ],
    ['accepted', reviewed],
    ['folder', answer === 'maybe' ? path : undefined],
  ];
}

/** What there is to say beside the message, as labelled values. */
function factsOf({
  operands,
  storedIn,
  deployerOnly,
  afterDeployer,
  outcomes = {},
  wrong,
  right,
  expected,
  hint,
  evidence,
  trace,
  ...rest
}: ContractFinding | Note): [string, string][] {
  const facts: [string, string | undefined][] = [
    ['operands', operands?.map((operand) => describeNumber(BigInt(operand))).join(', ')],
    ['stored in', storedIn?.join(', ')],
    [
      'reached by',
      deployerOnly === undefined
        ? undefined
        : deployerOnly
          ? 'the deployer only'
          : `any account${afterDeployer ? ', after a call by the deployer' : ''}`,
    ],
    ...Object.entries(outcomes),
    ['the model expects', expected],
    ['wrong', wrong?.join(', ') || undefined],
    ['right', right?.join(', ') || undefined],
    ...('id' in rest ? factsOfBug(rest as Partial<ContractFinding>) : []),
    ['possible cause', hint],
    ['evidence', evidence],
    ['trace', trace],
    ['Foundry test', 'test' in rest ? rest.test : undefined],
  ];
  return facts.filter((fact): fact is [string, string] => fact[1] !== undefined);
}

export const kindMeanings: Record<string, string> = {
  ...findingKinds,
  ...contractFindingKinds,
  'gas-growth': 'the code costs more gas than the threshold allows',
  'size-growth': 'the code is larger than the threshold allows',
  'compile-time-growth': 'compiling takes longer than the threshold allows',
  'harmless-wrap': 'arithmetic wraps, to no effect',
  truncation: 'a cast cuts a value short',
  'erc20-deviation': 'the token departs from the plain ledger by design',
  unconfirmed: "the project's own build does not bear a finding out",
  documented: 'a documented change of the language shows',
  tolerated: 'a result depends on gas or on code, which may differ',
};

function outcomesOf(results: Result[]): Item['outcomes'] {
  const groups = new Map<string, Item['outcomes'][number]>();
  for (const result of wrongResults({ results })) {
    const { call: at, expected, actual = '' } = result;
    const key = JSON.stringify([at, expected, actual]);
    groups.set(key, {
      at,
      expected,
      actual,
      configurations: [...(groups.get(key)?.configurations ?? []), resultName(result)],
    });
  }
  return [...groups.values()];
}

/** The configurations that are not wrong, by what became of them. */
export function otherResults(results: Result[]): Item['facts'] {
  const groups = new Map<string, string[]>();
  for (const result of results.filter(({ verdict }) => verdict !== 'wrong')) {
    const label = result.verdict === 'right' ? 'right on' : `not judged (${result.reason}) on`;
    groups.set(label, [...(groups.get(label) ?? []), resultName(result)]);
  }
  return [...groups].map(([label, names]) => [label, names.join(', ')]);
}

function nextCommands(finding: Finding, standing: string): string[] {
  const { id, known, accepted, triage } = finding;
  if (standing === 'gone') return accepted ? [commandLine('accept', accepted.id, '--remove')] : [];
  const on = (command: string): string => findingCommand(command, finding.path, wrongResults(finding));
  return [
    ...(isShrunk(finding) ? [] : [on('shrink')]),
    ...(triage ? [] : [on('triage')]),
    ...(known ? [] : [commandLine('accept', id, '--reason', 'why it may stay')]),
  ];
}

function headlineOf(fault: GateFault | Note, standing: string, counts: boolean): string {
  const label = counts ? '' : `${standing}: `;
  if ('contract' in fault) {
    const { answer, known } = 'id' in fault ? fault : { answer: undefined, known: undefined };
    return `${label}${fault.file}:${fault.line}: ${answer ?? fault.kind}: ${known ? `${known}: ` : ''}${fault.message}`;
  }
  if ('message' in fault) return `${label}${fault.kind}: ${fault.message}`;
  const { kind, known, accepted, confirmed, source } = fault;
  const name = accepted?.id ?? known;
  const lead = `${counts ? standing.toUpperCase() : standing}${name ? ` ${name}` : ''}${confirmed === false ? ', not confirmed' : ''}`;
  const what = `${lead}: ${kind} on ${wrongResults(fault).map(resultName).join(', ')}`;
  if ('file' in fault) return `${fault.file}:${fault.line}: ${what}`;
  const remarks = [
    count(countLines(source), 'line'),
    !isShrunk(fault) && 'not minimal',
    fault.duplicates.length > 0 && `seen ${fault.duplicates.length + 1} times`,
    fault.unjudged,
    standing === 'gone' &&
      accepted &&
      `${commandLine('accept', accepted.id, '--remove')} forgets its acceptance`,
  ];
  return `${what} (${remarks.filter(Boolean).join(', ')}) ${fault.path}`;
}

/** How a finding stands in a run that has no baseline. */
function standingOf(fault: GateFault | Note): string {
  if (!('results' in fault)) return 'finding';
  if (fault.known) return fault.accepted ? 'accepted' : 'known';
  return 'status' in fault && fault.status === 'still-there' ? 'still there' : 'new';
}

export function itemOf(
  fault: GateFault | Note,
  standing = standingOf(fault),
  counts = 'contract' in fault || !('known' in fault && fault.known),
): Item {
  const { kind } = fault;
  const head = {
    kind,
    standing,
    counts,
    headline: headlineOf(fault, standing, counts),
    affected: [],
    facts: [],
    calls: [],
    outcomes: [],
  };
  if ('contract' in fault) {
    const { file, line, column, message, calls, contract } = fault;
    return {
      ...head,
      id: 'id' in fault ? fault.id : `${kind}-${file}-${line}-${column}`,
      title: 'known' in fault && fault.known ? `${fault.known}: ${message}` : message,
      location: { file, line, column },
      affected:
        'id' in fault
          ? fault.configurations
              .slice(Number(kind === 'difference'))
              .map(({ compiler, pipeline }) => `${compiler}/${pipeline}`)
          : [],
      facts: [['contract', contract], ...factsOf(fault)],
      source: fault.expression,
      calls: collapsed(calls),
      ...('id' in fault && { replay: fault.replay, folder: fault.path }),
      ...(fault.outcomes && {
        departures: { from: Object.values(fault.outcomes)[0] ?? '', labels: Object.keys(fault.outcomes) },
      }),
    };
  }
  if ('message' in fault) return { ...head, id: fault.id, title: fault.message };
  const { id, known, results, path, source, calls, replay } = fault;
  const facts = [
    ...otherResults(results),
    ...factsOfCase(fault),
    ['not judged', 'unjudged' in fault && fault.unjudged],
  ];
  return {
    ...head,
    id,
    title: `${kindMeanings[kind]}${known && !fault.accepted ? ` (${known})` : ''}`,
    affected: wrongResults(fault).map(resultName),
    facts: facts.filter((fact): fact is [string, string] => Boolean(fact[1])),
    outcomes: outcomesOf(results),
    source,
    calls,
    replay,
    ...('file' in fault
      ? { location: { file: fault.file, line: fault.line } }
      : {
          location: { file: `${path}/Case.${fault.caseKind === 'yul' ? 'yul' : 'sol'}`, line: 1 },
          generated: true,
          folder: path,
          next: nextCommands(fault, standing),
        }),
  };
}

/** An item as plain text, for the formats that have no structure for it. */
export function detailsOf({ source, calls, outcomes, facts, departures, replay }: Item): string {
  const labelled = (label: string, value = ''): string =>
    label + value.replaceAll('\n', `\n${' '.repeat(label.length)}`);
  return [
    source?.trimEnd(),
    calls.join('\n'),
    ...outcomes.map(({ configurations, at, expected, actual }) =>
      [
        `wrong: ${configurations.join(', ')}`,
        labelled('  at       ', at),
        labelled('  expected ', expected),
        labelled('  actual   ', withCarets(expected, actual)),
      ].join('\n'),
    ),
    facts
      .map(([label, value]) =>
        labelled(
          `${label}: `,
          departures?.labels.includes(label) ? withCarets(departures.from, value) : value,
        ),
      )
      .join('\n'),
    replay && `replay: ${replay}`,
  ]
    .filter(Boolean)
    .join('\n\n');
}

/** A user's own file is not printed again. */
export function textOf(item: Item): string {
  const isInTest = item.outcomes.length > 0 && !item.generated;
  const details = detailsOf(isInTest ? { ...item, source: undefined, calls: [] } : item);
  const meaning = item.outcomes.length > 0 && `${item.id}: ${item.title}`;
  return [item.headline, ...[meaning, details].flatMap((part) => (part ? indented(`${part}\n`) : []))].join(
    '\n',
  );
}

export function whereOf({ location, affected, generated }: Item): string {
  return location && !generated ? `${location.file}:${location.line}` : affected.join(', ');
}
