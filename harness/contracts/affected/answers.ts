/** Gives each known bug one answer, from what ruled it out in each unit and from what the search found. */

import { join } from 'node:path';
import type { Place } from '../../../generators/syntax/solc-ast.ts';
import { wrapperNameOf } from '../../../generators/syntax/wrapper-names.ts';
import type { Advisory } from '../../../oracles/advisories/needs.ts';
import { commandLine } from '../../../reports/command-line.ts';
import {
  type Answer,
  type ContractFinding,
  type ContractSummary,
  noteSchema,
} from '../../../reports/contracts.ts';
import { findingFormat, idOf } from '../../../reports/finding.ts';
import { count, listed } from '../../../reports/text.ts';
import { configurationName } from '../../compilers/matrix.ts';
import { writeFinding } from '../../store/findings.ts';
import { inputOf } from '../search/build.ts';
import type { Exclusion, Surveyed } from './exclude.ts';
export interface Examined {
  surveyed: Surveyed;
  exclusions: Exclusion[];
}

type Part = Exclusion & Omit<Surveyed, 'suspects'>;

/** What the search did, or why there was none. */
export type Search = ContractSummary | string;

function triedIn(search: Search, { suspects }: Pick<Exclusion, 'suspects'>, places: Place[]): string {
  if (typeof search === 'string') return `no calls were tried: ${search}`;
  const ran = places.filter(({ file, line }) =>
    search.coverage.some((each) => each.file === file && each.ran?.includes(line)),
  );
  const names = suspects.flatMap(({ name }) => [name, wrapperNameOf(name)]);
  const calls = search.contracts.reduce(
    (sum, each) => sum + (names.includes(each.name) && !each.skipped ? each.calls : 0),
    0,
  );
  return `${count(calls, 'call')} showed no fault of it, and ${ran.length} of the ${count(places.length, 'line')} ran`;
}

/** A review holds for as long as the build and the text of the lines stay as they are. */
function maybeOf(bug: Advisory, parts: Part[], search: Search, run: Run): ContractFinding {
  const lines = parts.flatMap(({ unit, suspects }) =>
    suspects
      .flatMap(({ file, places }) => (places.length > 0 ? places : [{ file, line: 1, column: 1 }]))
      .map((place) => {
        const { path = place.file, content = '' } = unit.sources[place.file] ?? {};
        return { place: { ...place, file: path }, source: place.file, content };
      }),
  );
  const distinct = [
    ...new Map(lines.map((each) => [`${each.place.line} ${each.place.file}`, each])).values(),
  ];
  const places = distinct.map(({ place }) => place);
  const texts = distinct.map(
    ({ place, source, content }) => `${source} ${content.split(/\r\n?|\n/)[place.line - 1]?.trim()}`,
  );
  const configurations = parts.map(({ unit, own }) => ({
    compiler: own.compiler.name,
    ...inputOf(unit, own, []).target,
  }));
  const id = idOf(JSON.stringify([bug.name, configurations, texts.sort()]));
  const suspects = parts.flatMap((each) => each.suspects);
  return {
    ...{ format: findingFormat, command: 'diff', id, path: join(run.folder, 'findings', id), seed: run.seed },
    ...{
      kind: 'known-bug',
      known: bug.name,
      answer: 'maybe',
      fixedIn: bug.fixed,
      ...(places[0] as Place),
      places,
    },
    contract: listed([...new Set(suspects.map(({ name, file }) => name || file))]),
    message: bug.summary,
    evidence: `${parts[0]?.reason}; ${triedIn(search, { suspects }, places)}`,
    calls: [],
    configurations,
    replay: commandLine('affected', run.path, '--bug', bug.name, '--time', '10m'),
  };
}

interface Run {
  folder: string;
  seed: number;
  path: string;
  /** The maybes that the user has reviewed. */
  reviewed: { id: string; reason: string }[];
}

export function answersOn(
  bugs: Advisory[],
  examined: Examined[],
  search: Search,
  run: Run,
): Pick<ContractSummary, 'findings' | 'notes'> & { answers: Answer[] } {
  const found = typeof search === 'string' ? [] : search.findings.filter(({ kind }) => kind === 'difference');
  const shipped = examined.map(({ surveyed }) => configurationName(surveyed.own));
  const findings: ContractFinding[] = [];
  const answers = bugs.map((bug): Answer => {
    const parts = examined.flatMap(({ surveyed, exclusions }) =>
      exclusions.filter((each) => each.bug === bug).map((each) => ({ ...surveyed, ...each })),
    );
    const open = parts.filter(({ suspects }) => suspects.length > 0);
    const witness = found.find(
      ({ known, wrong }) => known === bug.name && wrong?.some((name) => shipped.includes(name)),
    );
    if (!witness && open.length === 0)
      return {
        bug: bug.name,
        answer: 'no',
        reason: [...new Set(parts.map(({ reason }) => reason))].join('; '),
      };
    const maybe = open.length > 0 ? maybeOf(bug, open, search, run) : undefined;
    const reviewed = run.reviewed.find(({ id }) => id === maybe?.id)?.reason;
    const finding: ContractFinding = witness
      ? { ...witness, ...witness.places?.[0], answer: 'yes', places: maybe?.places }
      : { ...(maybe as ContractFinding), ...(reviewed && { reviewed }) };
    writeFinding(finding);
    findings.push(finding);
    return { bug: bug.name, answer: witness ? 'yes' : 'maybe', reason: finding.evidence ?? '' };
  });
  const notes = found
    .filter(({ known, right }) => !known && !right?.some((name) => shipped.includes(name)))
    .map((each) =>
      noteSchema.parse({
        ...each,
        kind: 'unconfirmed',
        evidence: `no bug of the list accounts for it; it is stored as ${each.path}`,
      }),
    );
  return {
    answers,
    findings: findings.sort((a, b) => Number(b.answer === 'yes') - Number(a.answer === 'yes')),
    notes,
  };
}
