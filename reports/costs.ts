import type { Measure } from '../oracles/verdict.ts';
import type { Summary } from './summary.ts';

export interface Costs {
  configuration: string;
  /** Why nothing was measured. */
  error?: string;
  /** `words` takes two numbers. `array` takes ten: in memory when public, in calldata when external. */
  visibility?: Record<'words' | 'array', Record<'public' | 'external', Measure>>;
  /** The calling contract, for a library function with this many pairs of storage updates. */
  libraries?: { updates: number; embedded: Measure; linked: Measure }[];
  /** The fewest pairs at which the contract is smaller linked than embedded; null when none up to the limit is. */
  breakEven?: number | null;
  /** What one uint256 operation adds to a function that only returns an argument. Releases before 0.8 have no `checked`. */
  operators?: Record<string, { checked?: Measure; unchecked: Measure; safeMath?: Measure }>;
}

export interface CostsSummary extends Summary<'conform', { measured: number; failed: number }> {
  costs: Costs[];
}

function cell(measure: Measure | undefined): string {
  return measure ? `${measure.gas} / ${measure.size}` : '-';
}

function table(title: string, head: string[], rows: string[][]): string {
  const all = [head, ...rows];
  const widths = head.map((_, column) => Math.max(...all.map((row) => row[column]?.length ?? 0)));
  const line = (row: string[]): string =>
    row
      .map((text, column) =>
        column === 0 ? text.padEnd(widths[0] ?? 0) : text.padStart(widths[column] ?? 0),
      )
      .join('  ');
  return [title, ...all.map(line)].join('\n');
}

export function renderCosts({ costs }: CostsSummary): string {
  const visibility = costs.flatMap(({ configuration, visibility: each }) =>
    each
      ? [
          [
            configuration,
            ...[each.words.public, each.words.external, each.array.public, each.array.external].map(cell),
          ],
        ]
      : [],
  );
  const libraries = costs.flatMap(({ configuration, libraries: steps = [], breakEven }) =>
    steps.map(({ updates, embedded, linked }) => [
      configuration,
      `${updates}`,
      cell(embedded),
      cell(linked),
      updates === breakEven ? 'break-even' : '',
    ]),
  );
  const operators = costs.flatMap(({ configuration, operators: each = {} }) =>
    Object.entries(each).map(([operator, { checked, unchecked, safeMath }]) => [
      configuration,
      operator,
      cell(checked),
      cell(unchecked),
      cell(safeMath),
    ]),
  );
  return [
    'Each cell is execution gas / bytes of runtime code.',
    table(
      'Public against external',
      ['', 'public, words', 'external, words', 'public, memory array', 'external, calldata array'],
      visibility,
    ),
    table(
      'Embedded against linked library, by pairs of storage updates',
      ['', 'pairs', 'embedded', 'linked', ''],
      libraries,
    ),
    table('What one uint256 operation adds', ['', 'operator', 'checked', 'unchecked', 'SafeMath'], operators),
    ...costs.flatMap(({ configuration, error }) => (error ? `${configuration}: not measured: ${error}` : [])),
  ].join('\n\n');
}
