/** A finding's folder. */

import { existsSync, lstatSync, readdirSync, statSync } from 'node:fs';
import { dirname, isAbsolute, join } from 'node:path';
import { z } from 'zod';
import { type Finding, findingFormat, findingSchema, wrongResults } from '../../reports/finding.ts';
import { printable, renderFinding, shellWord } from '../../reports/terminal.ts';
import type { Draft } from '../cases/describe.ts';
import { UsageError } from '../errors.ts';
import { readText } from '../user-files.ts';
import { readJson, writeJson, writeWhole } from './files.ts';

export function isRelease(compiler: string): boolean {
  return /^\d+\.\d+\.\d+$/.test(compiler);
}

/** A stored finding never chooses a program to run, so a compiler that is a path goes on the command line. */
export function replayCommand(path: string, configurations: { compiler: string }[]): string {
  const compilers = [...new Set(configurations.map(({ compiler }) => compiler))];
  const target = path.startsWith('-') && !isAbsolute(path) ? `./${path}` : path;
  return [
    'npx',
    'soldiff',
    'replay',
    target,
    ...(compilers.every(isRelease) ? [] : ['--solc', compilers.join(',')]),
  ]
    .map(shellWord)
    .join(' ');
}

export type Origin = Pick<Finding, 'seed' | 'case' | 'duplicates' | 'known' | 'status'>;

export function findingAt(path: string, draft: Draft, origin: Origin): Finding {
  const { caseJson: _, input: __, semanticTest: ___, id, kind, ...rest } = draft;
  const { seed, case: number, duplicates, known, status } = origin;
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
    ...rest,
    replay: replayCommand(path, wrongResults(draft)),
  };
}

export function writeRecord(finding: Finding): void {
  writeWhole(join(finding.path, 'report.txt'), `${printable(renderFinding(finding))}\n`);
  writeJson(join(finding.path, 'finding.json'), finding);
}

/** `finding.json` comes last: a folder that has it is whole. */
export function writeFinding(finding: Finding, draft: Draft): void {
  writeWhole(join(finding.path, 'case.json'), `${draft.caseJson}\n`);
  writeWhole(join(finding.path, 'Case.sol'), draft.source);
  writeJson(join(finding.path, 'input.json'), draft.input);
  writeWhole(join(finding.path, 'semantic-test.sol'), draft.semanticTest);
  writeRecord(finding);
}

/** Takes the folder, or any file in it. */
export function findingFolder(path: string): string {
  if (!existsSync(path))
    throw new UsageError(
      `There is no ${path}. Give the folder of a finding, such as .soldiff/<run>/findings/<id>.`,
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

export function movedTo(path: string, finding: Finding): Finding {
  return { ...finding, path, replay: replayCommand(path, wrongResults(finding)) };
}

/** Links are not followed: in a stranger's finding one could lead to any file here. */
export function copyFinding(finding: Finding, path: string): Finding {
  for (const name of ['case.json', 'Case.sol', 'input.json', 'semantic-test.sol'])
    if (lstatSync(join(finding.path, name), { throwIfNoEntry: false })?.isFile())
      writeWhole(join(path, name), readText(join(finding.path, name)));
  const copy = movedTo(path, finding);
  writeRecord(copy);
  return copy;
}

/** A finding of the fuzzer, without its case. */
export function readRecord(path: string): Finding {
  const folder = findingFolder(path);
  const command = commandOf(folder);
  if (command)
    throw new UsageError(
      `${folder} is a finding of ${command}. Only replay takes it, which in the library is replayContract.`,
    );
  const finding = readJson(join(folder, 'finding.json'), findingSchema, findingFormat);
  if (wrongResults(finding).length === 0)
    throw new UsageError(
      `${join(folder, 'finding.json')} records no wrong configuration, so it is no finding.`,
    );
  return movedTo(folder, finding);
}

/** The fuzzer's whole findings in a run or a corpus, in the order of their cases. */
export function findingsIn(folder: string): Finding[] {
  const parent = join(folder, 'findings');
  return (statSync(parent, { throwIfNoEntry: false })?.isDirectory() ? readdirSync(parent).sort() : [])
    .map((name) => join(parent, name))
    .filter((path) => existsSync(join(path, 'finding.json')) && !commandOf(path))
    .map(readRecord)
    .sort((a, b) => a.case - b.case);
}

/** Which command's finding it is; the fuzzer's name none. */
export function commandOf(path: string): string | undefined {
  return readJson(
    join(findingFolder(path), 'finding.json'),
    z.object({ command: z.string().optional() }),
    findingFormat,
  ).command;
}
