/** A finding's folder. */

import { existsSync, readdirSync, rmSync, statSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { z } from 'zod';
import { caseFormat } from '../../generators/syntax/case.ts';
import { findingCommand } from '../../reports/command-line.ts';
import { type ContractFinding, contractFindingSchema } from '../../reports/contracts.ts';
import {
  type Draft,
  type Finding,
  findingFormat,
  findingSchema,
  wrongResults,
} from '../../reports/finding.ts';
import { itemOf, textOf } from '../../reports/items.ts';
import { printable } from '../../reports/text.ts';
import { issueFile, milderFile, securityFile } from '../../reports/triage/bugs.ts';
import { today } from '../io/clock.ts';
import { UsageError } from '../io/errors.ts';
import { readJson, writeJson, writeWhole } from '../io/files.ts';
import { isFolder, readText } from '../io/user-files.ts';

export type StoredFinding = Finding | ContractFinding;

/** Where in a run a fault was found, and what is known of it. */
export type Provenance = Pick<
  Finding,
  'seed' | 'case' | 'duplicates' | 'status' | 'date' | 'firstSeen' | 'lastSeen'
>;

export function findingAt(path: string, draft: Draft, provenance: Provenance): Finding {
  const { files: _, id, kind, known, ...rest } = draft;
  const { seed, case: number, duplicates, status, firstSeen, lastSeen } = provenance;
  // A finding of the first release does not say when it was found.
  const date = 'format' in provenance ? provenance.date : today();
  return {
    format: findingFormat,
    id,
    kind,
    path,
    ...(known && { known }),
    ...(status && { status }),
    seed,
    case: number,
    duplicates,
    date,
    ...(firstSeen && { firstSeen, lastSeen }),
    ...rest,
    replay: findingCommand('replay', path, wrongResults(draft)),
  };
}

/** Links are not followed: in a stranger's finding one could lead to any file here. */
function filesIn(folder: string): string[] {
  // The path of an accepted finding is the accepted file.
  return (isFolder(folder) ? readdirSync(folder, { withFileTypes: true }) : [])
    .filter((entry) => entry.isFile() && !entry.name.startsWith('.'))
    .map(({ name }) => name);
}

function bugReportIn(folder: string): string[] {
  const isPart = (name: string): boolean =>
    [issueFile, securityFile, milderFile].includes(name) || /^(before|after)\.(yul|asm)$/.test(name);
  return filesIn(folder).filter(isPart);
}

export function readBugReport(folder: string): Draft['files'] {
  return Object.fromEntries(bugReportIn(folder).map((name) => [name, readText(join(folder, name))]));
}

export function dropBugReport(folder: string): void {
  for (const name of bugReportIn(folder)) rmSync(join(folder, name));
}

const [recordFile, reportFile] = ['finding.json', 'report.txt'];

/** `finding.json` comes last: a folder that has it is whole. Files that are not given stay as they are. */
export function writeFinding(finding: StoredFinding, files: Draft['files'] = {}): void {
  const report = textOf(itemOf(finding));
  for (const [name, content] of Object.entries({ ...files, [reportFile]: `${printable(report)}\n` }))
    if (name !== recordFile) writeWhole(join(finding.path, name), content);
  writeJson(join(finding.path, recordFile), finding);
}

/** Takes the folder, or any file in it. */
export function findingFolder(path: string): string {
  if (!existsSync(path))
    throw new UsageError(
      `There is no ${path}. Give the folder of a finding, such as .soldiff/<run>/findings/<id>, or a file or project that shows a fault.`,
    );
  const folder = statSync(path).isDirectory() ? path : dirname(path);
  if (!existsSync(join(folder, 'finding.json'))) {
    const hint = existsSync(join(folder, 'findings'))
      ? `It is a run; give one of the folders in ${join(folder, 'findings')}.`
      : 'Give the folder of a finding.';
    throw new UsageError(`${folder} holds no finding.json. ${hint}`);
  }
  return folder;
}

/** One case can be a known bug on some compilers and news on another, and then each finding needs a folder. */
export function findingFolderName(id: string, earlierWithId: number): string {
  return earlierWithId > 0 ? `${id}-${earlierWithId + 1}` : id;
}

export function movedTo(path: string, finding: Finding): Finding {
  return { ...finding, path, replay: findingCommand('replay', path, wrongResults(finding)) };
}

export function copyFinding(finding: Finding, path: string): Finding {
  const files = filesIn(finding.path).map((name) => [name, readText(join(finding.path, name))]);
  const copy = movedTo(path, finding);
  writeFinding(copy, Object.fromEntries(files));
  return copy;
}

/** A finding of any command, without its case. Only those of `audit` and `diff` name their command. */
export function readFinding(path: string): StoredFinding {
  const folder = findingFolder(path);
  const record = join(folder, recordFile);
  if (readJson(record, z.object({ command: z.string().optional() }), findingFormat).command)
    return { ...readJson(record, contractFindingSchema, findingFormat), path: folder };
  const finding = readJson(record, findingSchema, findingFormat);
  if (wrongResults(finding).length === 0)
    throw new UsageError(`${record} records no wrong configuration, so it is no finding.`);
  return movedTo(folder, finding);
}

export function readCaseFinding(path: string): Finding {
  const finding = readFinding(path);
  if (!('command' in finding)) return finding;
  throw new UsageError(
    `${finding.path} is a finding of ${finding.command}. Only replay takes it, which in the library is replayContract.`,
  );
}

/** Any file in a finding's folder names the finding, but only `case.json` runs. That must not come as a surprise. */
export function checkNamedFile(
  path: string,
  finding: StoredFinding,
  onProgress?: (line: string) => void,
): void {
  const name = basename(path);
  if (statSync(path).isDirectory() || [recordFile, reportFile, 'case.json'].includes(name)) return;
  const isOwnSource = 'source' in finding && readText(path).replaceAll('\r\n', '\n') === finding.source;
  const isExport = name === 'semantic-test.sol' || name === 'test.yul' || name.endsWith('.t.sol');
  if (/\.(sol|yul)$/i.test(name) && !isOwnSource && !isExport)
    throw new UsageError(
      `${path} differs from the program in case.json, and would be ignored. Give ${finding.path} to run the stored case. To run your own version, edit ${/yul$/i.test(name) ? 'test.yul' : 'semantic-test.sol'} and replay that.`,
    );
  if (!isOwnSource)
    onProgress?.(`${name} is not read; the case comes from ${join(finding.path, 'case.json')}`);
}

/** The case that a finding's folder holds. */
export function readCase<C>({ path }: StoredFinding, schema: z.ZodType<C>): C {
  return readJson(join(path, 'case.json'), schema, caseFormat);
}

function findingFoldersIn(folder: string): string[] {
  const parent = join(folder, 'findings');
  return (isFolder(parent) ? readdirSync(parent).sort() : [])
    .map((name) => join(parent, name))
    .filter((path) => existsSync(join(path, recordFile)));
}

/** The whole findings in a run or a corpus. */
export function storedFindingsIn(folder: string): StoredFinding[] {
  return findingFoldersIn(folder).map(readFinding);
}

/** Those of the fuzzer, in the order of their cases. */
export function casesAmong(findings: StoredFinding[]): Finding[] {
  return findings
    .filter((finding): finding is Finding => !('command' in finding))
    .sort((a, b) => a.case - b.case);
}

export function findingsIn(folder: string): Finding[] {
  return casesAmong(storedFindingsIn(folder));
}

/** A run or a corpus. A project may have a folder named `findings` too. */
export function holdsFindings(folder: string): boolean {
  const marks = ['log.jsonl', 'corpus.json', 'report.sarif'];
  return marks.some((name) => existsSync(join(folder, name))) || findingFoldersIn(folder).length > 0;
}
