/** SARIF 2.1.0, within what GitHub's code scanning accepts. */

import { isAbsolute, relative, sep } from 'node:path';
import { pathToFileURL } from 'node:url';
import { gzipSync } from 'node:zlib';
import { detailsOf, type Item, kindMeanings } from '../items.ts';
import type { Report } from '../report.ts';
import { printable } from '../text.ts';

/** In a message, brackets can make a link and braces a placeholder. */
function message(text: string): { text: string } {
  return {
    text: printable(text)
      .replace(/[\\[\]]/g, '\\$&')
      .replace(/[{}]/g, '$&$&'),
  };
}

/** GitHub finds a file by its path from the repository's root. */
function uriOf(path: string, root?: string): string {
  const inner = root && isAbsolute(path) ? relative(root, path) : path;
  const file = inner.split(sep)[0] === '..' ? path : inner;
  return isAbsolute(file)
    ? pathToFileURL(file).href.replace(/[[\]|^]/g, encodeURIComponent)
    : Buffer.from(file).toString().split(sep).join('/').split('/').map(encodeURIComponent).join('/');
}

const baselineStates: Record<string, string> = { 'still there': 'unchanged', 'in both': 'unchanged' };

/** GitHub rejects a whole file that has more results, or more bytes once compressed. */
const mostResults = 25_000;
const mostGzippedBytes = 10_000_000;
const longestTitle = 1000;

/** GitHub also rejects it if one result has no location. What no source accounts for points at the run's summary. */
function locationOf({ location }: Item, root?: string): object {
  const { file, line, column }: NonNullable<Item['location']> = location?.file
    ? location
    : { file: 'summary.json', line: 1 };
  return {
    physicalLocation: {
      artifactLocation: { uri: uriOf(file, root) },
      region: { startLine: Math.max(1, line), startColumn: column || undefined },
    },
  };
}

function resultsOf(
  items: Item[],
  rules: string[],
  { root, brief }: { root?: string; brief: boolean },
): object[] {
  const seen = new Map<string, number>();
  return items.map((item) => {
    const { id, kind, title, standing, counts } = item;
    const occurrence = (seen.get(id) ?? 0) + 1;
    seen.set(id, occurrence);
    const parts = brief ? [title.slice(0, longestTitle)] : [title, detailsOf(item)];
    return {
      ruleId: kind,
      ruleIndex: rules.indexOf(kind),
      level: counts ? 'error' : 'note',
      message: message(parts.filter(Boolean).join('\n\n') || kind),
      locations: [locationOf(item, root)],
      // GitHub reads only the second, and merges the results that share it.
      partialFingerprints: { 'soldiff/v1': id, primaryLocationLineHash: `${id}:${occurrence}` },
      baselineState: baselineStates[standing],
      properties: { standing },
    };
  });
}

function ruleOf(id: string): object {
  const text = kindMeanings[id] ?? id;
  const help = `soldiff reports ${id} when ${text}. The run's summary.json has the whole result.`;
  return { id, shortDescription: { text }, fullDescription: { text }, help: { text: help } };
}

/** Files inside the folder `root` get relative paths. */
export function renderSarif(
  { items, exitCode, verdict }: Report,
  version: string,
  { root }: { root?: string } = {},
): string {
  // A viewer would show these as open alerts.
  const present = items.filter(({ standing }) => !['gone', 'fixed', 'not judged'].includes(standing));
  const rules = [...new Set(present.map(({ kind }) => kind))];
  // A report lists first what decides its exit code, so that is the last to be left out.
  const render = ({ shown, brief }: { shown: number; brief: boolean }): string => {
    const cut = `To fit GitHub's limits, this file has ${shown} of ${present.length} results${brief ? ', without their details' : ''}. summary.json has them all.`;
    const invocation = {
      executionSuccessful: exitCode <= 1,
      exitCode,
      exitCodeDescription: printable(verdict),
      ...((brief || shown < present.length) && {
        toolExecutionNotifications: [{ level: 'warning', message: message(cut) }],
      }),
    };
    const run = {
      tool: { driver: { name: 'soldiff', version, rules: rules.map(ruleOf) } },
      invocations: [invocation],
      columnKind: 'utf16CodeUnits',
      results: resultsOf(present.slice(0, shown), rules, { root, brief }),
    };
    return `${JSON.stringify({ $schema: 'https://json.schemastore.org/sarif-2.1.0.json', version: '2.1.0', runs: [run] }, null, 2)}\n`;
  };
  let shown = Math.min(present.length, mostResults);
  let text = render({ shown, brief: false });
  while (shown > 0 && gzipSync(text).length > mostGzippedBytes) {
    text = render({ shown, brief: true });
    shown = Math.floor(shown / 2);
  }
  return text;
}
