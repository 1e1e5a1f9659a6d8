/** A finding's folder. */

import { existsSync, statSync } from 'node:fs';
import { dirname, isAbsolute, join } from 'node:path';
import { z } from 'zod';
import { type Case, caseFormat } from '../../generators/syntax/case.ts';
import { caseSchema, caseToJson } from '../../generators/syntax/schema.ts';
import { type Finding, findingFormat, findingSchema, wrongResults } from '../../reports/finding.ts';
import { printable, renderFinding } from '../../reports/terminal.ts';
import type { Draft } from '../cases/describe.ts';
import { UsageError } from '../errors.ts';
import { readJson, writeJson, writeWhole } from './files.ts';

export function isRelease(compiler: string): boolean {
  return /^\d+\.\d+\.\d+$/.test(compiler);
}

function shellWord(word: string): string {
  return /^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", `'\\''`)}'`;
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

export type Origin = Pick<Finding, 'seed' | 'case' | 'duplicates' | 'known'>;

export function findingAt(path: string, draft: Draft, origin: Origin): Finding {
  const { testCase: _, input: __, semanticTest: ___, id, kind, ...rest } = draft;
  const { seed, case: number, duplicates, known } = origin;
  return {
    format: findingFormat,
    id,
    kind,
    path,
    ...(known && { known }),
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
  writeWhole(join(finding.path, 'case.json'), `${caseToJson(draft.testCase)}\n`);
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

/** A finding of the fuzzer. */
export function readFinding(path: string): { finding: Finding; testCase: Case } {
  const folder = findingFolder(path);
  const command = commandOf(folder);
  if (command)
    throw new UsageError(
      `${folder} is a finding of ${command}. It is as short as it gets, and only replay takes it.`,
    );
  const finding = readJson(join(folder, 'finding.json'), findingSchema, findingFormat);
  if (wrongResults(finding).length === 0)
    throw new UsageError(
      `${join(folder, 'finding.json')} records no wrong configuration, so it is no finding.`,
    );
  return {
    finding: { ...finding, path: folder },
    testCase: readJson(join(folder, 'case.json'), caseSchema, caseFormat),
  };
}

/** Which command's finding it is; the fuzzer's name none. */
export function commandOf(path: string): string | undefined {
  return readJson(
    join(findingFolder(path), 'finding.json'),
    z.object({ command: z.string().optional() }),
    findingFormat,
  ).command;
}
