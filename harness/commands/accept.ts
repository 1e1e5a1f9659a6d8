import { existsSync, readdirSync } from 'node:fs';
import { basename, join } from 'node:path';
import { concernsCompilation } from '../../oracles/kinds.ts';
import { isUndisclosed } from '../../reports/disclosure.ts';
import { type Finding, isShrunk } from '../../reports/finding.ts';
import { type Summary, summaryFormat } from '../../reports/summary.ts';
import { acceptedWrapOf } from '../contracts/accepted.ts';
import { mayDisclose } from '../io/audience.ts';
import { today } from '../io/clock.ts';
import { UsageError } from '../io/errors.ts';
import type { Progress } from '../io/progress.ts';
import { isFolder, readText } from '../io/user-files.ts';
import { asAccepted } from '../runs/cases/acceptance.ts';
import { openCase } from '../runs/cases/stored.ts';
import {
  acceptedFileAt,
  defaultAcceptedFile,
  entryFor,
  privateFolderOf,
  replaceAccepted,
} from '../store/accepted.ts';
import { readFinding, type StoredFinding } from '../store/findings.ts';
import type { OptionsOf } from './options/table.ts';
import { shrink } from './shrink.ts';

export interface AcceptOptions extends OptionsOf<'accept'>, Progress {
  /** A finding's id, or its folder. */
  id: string;
}

/** It has no finding when a wrap or a withheld entry is removed, since the file does not hold one. */
export interface AcceptSummary
  extends Omit<Summary<'accept', { accepted: number }, StoredFinding>, 'account'> {
  id: string;
  file: string;
  removed: boolean;
}

const deepest = 4;

function findingFoldersUnder(folder: string, depth = 0): string[] {
  if (existsSync(join(folder, 'finding.json'))) return [folder];
  return (depth <= deepest && isFolder(folder) ? readdirSync(folder, { withFileTypes: true }) : [])
    .filter((entry) => entry.isDirectory() && entry.name !== 'node_modules' && entry.name !== '.git')
    .flatMap(({ name }) => findingFoldersUnder(join(folder, name), depth + 1));
}

/** Of several copies, one that was triaged says most. */
function findingWith(id: string, places: string[]): StoredFinding {
  if (existsSync(id)) return readFinding(id);
  const isIt = (folder: string): boolean =>
    basename(folder) === id || readText(join(folder, 'finding.json')).includes(`"id": ${JSON.stringify(id)}`);
  const copies = places
    .flatMap((place) => findingFoldersUnder(place))
    .filter(isIt)
    .map(readFinding)
    .filter((finding) => finding.id === id || basename(finding.path) === id);
  const cases = copies.filter((each): each is Finding => !('command' in each));
  const finding = cases.find(({ triage }) => triage) ?? cases.find(isShrunk) ?? copies[0];
  if (finding) return finding;
  throw new UsageError(
    `There is no finding ${id} in ${places.join(', ')}. Give its folder, or name its run or corpus with --corpus.`,
  );
}

/**
 * Records a finding, so that it no longer fails `fuzz`, `gate`, `audit` or `affected`.
 *
 * @example
 * await accept({ id: '59df28e90560', reason: 'reported upstream' });
 */
export async function accept(options: AcceptOptions): Promise<AcceptSummary> {
  const { id, remove = false, accepted: file = defaultAcceptedFile, corpus, solc, onProgress } = options;
  const before = acceptedFileAt(file);
  const summary = (changed: string, findings: StoredFinding[], accepted: number): AcceptSummary => ({
    format: summaryFormat,
    command: 'accept',
    seed: null,
    stats: { accepted },
    id: changed,
    findings,
    file,
    removed: remove,
    exitCode: 0,
  });
  if (remove) {
    const ids = [...before.accepted, ...before.wraps, ...before.withheld, ...before.maybes].map(
      (each) => each.id,
    );
    if (!ids.includes(id))
      throw new UsageError(`${file} has no entry ${id}. It has: ${ids.join(', ') || 'none'}.`);
    const findings = before.accepted
      .filter((each) => each.id === id)
      .map(({ finding }) => ({ ...finding, path: file }));
    return summary(id, findings, replaceAccepted(file, id, {}));
  }
  const reason = options.reason?.trim();
  if (!reason)
    throw new UsageError('Say with --reason why the finding may stay, such as where it was reported.');
  let finding = findingWith(id, corpus?.length ? corpus : ['.']);
  if ('command' in finding) {
    const { answer, known: bug = '' } = finding;
    if (answer === 'yes')
      throw new UsageError(`${finding.id} shows that ${bug} is in the code. Only a maybe can be accepted.`);
    const added = answer
      ? { maybes: [{ id: finding.id, reason, date: today(), bug }] }
      : { wraps: [acceptedWrapOf(finding, reason)] };
    return summary(finding.id, [finding], replaceAccepted(file, finding.id, added));
  }
  if (!isShrunk(finding) && !concernsCompilation(finding.kind)) {
    onProgress?.(
      `${finding.id} is not minimal, and such a case can hold other faults too, so it is shrunk first`,
    );
    const [smaller] = (await shrink({ path: finding.path, solc, onProgress })).findings;
    if (!smaller)
      throw new UsageError(`${finding.path} does not fail any more, so there is nothing to accept.`);
    finding = smaller;
  }
  const note = { id: finding.id, reason, date: today() };
  const entry = entryFor(note, finding, openCase(finding.path).json);
  const accepted = [{ ...finding, ...asAccepted(entry) }];
  if (mayDisclose() || !isUndisclosed(finding))
    return summary(note.id, accepted, replaceAccepted(file, note.id, { accepted: [entry] }));
  onProgress?.(
    `${note.id} may be wrong code in a current release, so its case goes to ${privateFolderOf(file)}, which git ignores. On another machine, fuzz takes the case from its corpus.`,
  );
  return summary(note.id, accepted, replaceAccepted(file, note.id, { withheld: [note] }, finding));
}
