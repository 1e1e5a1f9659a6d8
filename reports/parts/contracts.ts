import { sumOf } from '../account.ts';
import { type ContractSummary, type Searched, shortfallOf, type TestsRun } from '../contracts.ts';
import { describeFix, itemOf } from '../items.ts';
import type { Words } from '../last-line.ts';
import { setupLines } from '../project.ts';
import { count, listed, share } from '../text.ts';
import type { Parts } from './parts.ts';

/** The first row names the configurations. */
function costRows({ name, size = {}, gas = {} }: Searched): string[][] {
  const names = Object.keys(size);
  const row = (label: string, values: Record<string, number>): string[] => [
    label,
    ...names.map((each) => values[each]?.toLocaleString('en-US') ?? ''),
  ];
  return [
    [name, ...names],
    row('code size, bytes', size),
    ...Object.entries(gas).map(([label, values]) => row(`gas of ${label}`, values)),
  ];
}

function modelledLine({ judged, gaps }: NonNullable<Searched['modelled']>): string {
  const reasons = Object.entries(gaps).sort(([, one], [, other]) => other - one);
  const rest = reasons.map(([reason, calls]) => `${calls} as ${reason}`).join('; ');
  return `  the model judged ${share(judged, judged + sumOf(gaps))} of them${rest && `, and not ${rest}`}`;
}

function searchedLines(contract: Searched): string[] {
  const { name, configuration, calls, skipped, warning, erc20, outOfGas, notCompared = {} } = contract;
  if (skipped) return [`${name}: not searched: ${skipped}`];
  return [
    `${name}: ${count(calls, 'call')} on ${configuration}${erc20 ? ', held against the ERC-20 ledger' : ''}`,
    ...(contract.modelled ? [modelledLine(contract.modelled)] : []),
    ...(contract.alsoCalled ? [`  calls also went to its ${contract.alsoCalled.join(', ')}`] : []),
    ...(warning ? [`  ${warning}`] : []),
    ...Object.entries(contract.neverSucceeded ?? {}).map(
      ([routine, reason]) => `  ${routine} never succeeded: ${reason}`,
    ),
    ...Object.entries(notCompared).map(([other, reason]) => `  not compared under ${other}: ${reason}`),
    ...(outOfGas
      ? [`  ${count(outOfGas, 'outcome')} not compared: every build needed much gas, and one ran out`]
      : []),
  ];
}

export function testLines({ configurations, compared, failed, skipped, notRun }: TestsRun): string[] {
  return [
    `${count(compared, 'test')} of the project's compared under ${configurations.join(', ') || 'no configuration'}`,
    ...Object.entries(failed).map(([name, outcome]) => `  under every configuration, ${name} ${outcome}`),
    ...skipped.map((name) => `  ${name} was not compared: it was skipped, or its suite was not set up`),
    ...Object.entries(notRun).map(
      ([name, reason]) => `  no test ran under ${name}: ${reason.replaceAll('\n', '\n    ')}`,
    ),
  ];
}

function contractWords(summary: ContractSummary): Words {
  const { command, findings, exitCode } = summary;
  const { documented, notSearched, notCompared } = shortfallOf(summary);
  const unreached = summary.contracts.flatMap(({ neverSucceeded = {} }) =>
    Object.keys(neverSucceeded),
  ).length;
  const named = findings.filter(({ known }) => known);
  const differences = findings.filter(({ kind, known }) => kind === 'difference' && !known).length;
  const others = findings.length - differences - named.length;
  const passed = command === 'diff' ? 'No unexplained difference' : 'No findings';
  const found = [
    ...new Set(
      named.map(
        ({ known, wrong, fixedIn }) =>
          `${wrong?.join(' and ')} has the bug ${known}, ${describeFix(fixedIn)}`,
      ),
    ),
    differences > 0 && count(differences, 'unexplained difference'),
    others > 0 && (command === 'diff' ? `${count(others, 'contract')} too large` : count(others, 'finding')),
  ];
  return {
    passed,
    failed: found.filter(Boolean).join('; ') || passed,
    remarks: [
      documented > 0 && count(documented, 'documented change'),
      notSearched > 0 && `${count(notSearched, 'contract')} not searched`,
      notCompared > 0 && `${count(notCompared, 'contract')} not compared under every configuration`,
      exitCode === 1 && findings.length === 0 && 'that fails with --strict',
      summary.tests && `${count(summary.tests.compared, 'test')} compared`,
      unreached > 0 && `${count(unreached, 'function')} never succeeded`,
    ],
  };
}

export function sceneLines({ scenes = [] }: ContractSummary): string[] {
  return scenes.length > 0
    ? [`To search from a set-up of the project's own, give --from one of: ${listed(scenes)}`]
    : [];
}

export function contractParts(summary: ContractSummary): Parts {
  const { seed, stats, findings, notes, contracts, coverage, interrupted } = summary;
  return {
    words: contractWords(summary),
    figures: [
      ...(findings.some(({ kind }) => kind === 'wrap')
        ? [
            'If a wrap is meant, write soldiff-allow in a comment on its line, or run: soldiff accept <its folder> --reason "why"',
          ]
        : []),
      ...setupLines(summary.setups),
      ...contracts.flatMap(searchedLines),
      ...sceneLines(summary),
      ...(summary.tests ? testLines(summary.tests) : []),
      `seed ${seed}${interrupted ? ', interrupted' : ''}; ${count(stats.contracts, 'contract')}, ${count(stats.calls, 'call')} in ${Math.round(stats.seconds)} s; ${stats.linesCovered} of ${count(stats.lines, 'line')} ran`,
    ],
    items: [...findings.map((each) => itemOf(each)), ...notes.map((each) => itemOf(each, 'note', false))],
    tables: contracts.flatMap((each) => (each.size && !each.skipped ? [costRows(each)] : [])),
    costs: contracts.flatMap(({ name, size, gas = {} }) => [
      ...(size ? [{ title: `Bytes of code of ${name}`, values: size }] : []),
      ...Object.entries(gas).map(([routine, values]) => ({ title: `Gas of ${name}.${routine}`, values })),
    ]),
    coverage,
  };
}
