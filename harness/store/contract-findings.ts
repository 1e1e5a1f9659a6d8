/** The folder of a finding of `audit` or `diff`. It holds the sources too, so it replays after they have changed. */
import { createHash } from 'node:crypto';
import { join } from 'node:path';
import { z } from 'zod';
import { actionSchema } from '../../oracles/contracts/accounts.ts';
import {
  type ContractFinding,
  contractFindingSchema,
  type Note,
  type Objection,
} from '../../reports/contracts.ts';
import { renderContractFinding } from '../../reports/contracts-terminal.ts';
import { findingFormat } from '../../reports/finding.ts';
import { printable } from '../../reports/terminal.ts';
import type { Built } from '../contracts/prepare.ts';
import type { ContractName } from '../contracts/subject.ts';
import type { Reported } from '../contracts/tasks.ts';
import { type Unit, unitSchema } from '../project/units.ts';
import { readJson, writeJson, writeWhole } from './files.ts';
import { findingFolder, replayCommand } from './findings.ts';

const caseFormat = 1;

const contractCaseSchema = z.object({
  format: z.literal(caseFormat),
  contract: z.object({ file: z.string(), name: z.string() }),
  /** Tells this objection from others to the same call. */
  key: z.string(),
  actions: actionSchema.array().min(1).max(10_000),
  unit: unitSchema,
});
export type ContractCase = z.infer<typeof contractCaseSchema>;

/** With the file's path in place of its source name. */
export function detailsOf(
  { key: _, site: __, ...details }: Objection,
  { sources }: Unit,
): Omit<Objection, 'key' | 'site'> {
  return { ...details, file: sources[details.file]?.path ?? details.file };
}

export function noteOf({ objection, calls }: Reported, { unit }: Built, contract: ContractName): Note {
  return { ...detailsOf(objection, unit), contract: contract.name, calls } as Note;
}

export function configurationsOf(
  { builds }: Built,
  { outcomes }: Objection,
): ContractFinding['configurations'] {
  return builds
    .filter(({ configuration }) => !outcomes || configuration in outcomes)
    .map(({ compiler, target }) => ({ compiler, ...target }));
}

export function writeContractFinding(
  { folder, command, seed }: { folder: string; command: ContractFinding['command']; seed: number },
  { objection, actions, calls, foundryTest }: Reported,
  built: Built,
  { file, name }: ContractName,
): ContractFinding {
  const id = createHash('sha256').update(objection.key).digest('hex').slice(0, 12);
  const path = join(folder, 'findings', id);
  const configurations = configurationsOf(built, objection);
  const finding = {
    format: findingFormat,
    command,
    id,
    path,
    contract: name,
    ...detailsOf(objection, built.unit),
    seed,
    calls,
    configurations,
    replay: replayCommand(path, configurations),
    ...(foundryTest && { test: join(path, `Soldiff_${id}.t.sol`) }),
  } as ContractFinding;
  const stored: ContractCase = {
    format: caseFormat,
    contract: { file, name },
    key: objection.key,
    actions,
    unit: built.unit,
  };
  writeJson(join(path, 'case.json'), stored);
  if (finding.test) writeWhole(finding.test, foundryTest as string);
  writeWhole(join(path, 'report.txt'), `${printable(renderContractFinding(finding))}\n`);
  writeJson(join(path, 'finding.json'), finding);
  return finding;
}

export function readContractFinding(path: string): { finding: ContractFinding; stored: ContractCase } {
  const folder = findingFolder(path);
  return {
    finding: {
      ...readJson(join(folder, 'finding.json'), contractFindingSchema, findingFormat),
      path: folder,
    },
    stored: readJson(join(folder, 'case.json'), contractCaseSchema, caseFormat),
  };
}
