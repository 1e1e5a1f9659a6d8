/** SARIF 2.1.0. */
import { isAbsolute, sep } from 'node:path';
import { pathToFileURL } from 'node:url';
import { printable } from '../terminal.ts';
import { detailsOf, type Item, kindMeanings, type Report } from './report.ts';

/** In a message, brackets can make a link and braces a placeholder. */
function message(text: string): { text: string } {
  return {
    text: printable(text)
      .replace(/[\\[\]]/g, '\\$&')
      .replace(/[{}]/g, '$&$&'),
  };
}

function uriOf(file: string): string {
  return isAbsolute(file)
    ? pathToFileURL(file).href.replace(/[[\]|^]/g, encodeURIComponent)
    : Buffer.from(file).toString().split(sep).join('/').split('/').map(encodeURIComponent).join('/');
}

const baselineStates: Record<string, string> = { 'still there': 'unchanged', 'in both': 'unchanged' };

function resultOf(item: Item, rules: string[]): object {
  const { id, kind, title, standing, counts, location } = item;
  return {
    ruleId: kind,
    ruleIndex: rules.indexOf(kind),
    level: counts ? 'error' : 'note',
    message: message([title, detailsOf(item)].filter(Boolean).join('\n\n')),
    ...(location && {
      locations: [
        {
          physicalLocation: {
            artifactLocation: { uri: uriOf(location.file) },
            region: { startLine: location.line, startColumn: location.column },
          },
        },
      ],
    }),
    partialFingerprints: { 'soldiff/v1': id },
    baselineState: baselineStates[standing],
    properties: { standing },
  };
}

export function renderSarif({ items, exitCode, verdict }: Report, version: string): string {
  // A viewer would show these as open alerts.
  const present = items.filter(({ standing }) => !['gone', 'fixed', 'not judged'].includes(standing));
  const rules = [...new Set(present.map(({ kind }) => kind))];
  const run = {
    tool: {
      driver: {
        name: 'soldiff',
        version,
        rules: rules.map((id) => ({ id, shortDescription: { text: kindMeanings[id] ?? id } })),
      },
    },
    invocations: [{ executionSuccessful: exitCode <= 1, exitCode, exitCodeDescription: printable(verdict) }],
    columnKind: 'utf16CodeUnits',
    results: present.map((item) => resultOf(item, rules)),
  };
  return `${JSON.stringify({ $schema: 'https://json.schemastore.org/sarif-2.1.0.json', version: '2.1.0', runs: [run] }, null, 2)}\n`;
}
