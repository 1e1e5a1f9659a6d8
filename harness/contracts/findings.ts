/** The folder of a finding of `audit` or `diff`. It holds the sources too, so it replays after they have changed. */

import { join } from 'node:path';
import { z } from 'zod';
import { caseFormat } from '../../generators/syntax/case.ts';
import { actionSchema } from '../../oracles/contracts/accounts.ts';
import { findingCommand } from '../../reports/command-line.ts';
import type { Alert, ContractFinding, Note } from '../../reports/contracts.ts';
import { findingFormat, idOf } from '../../reports/finding.ts';
import { UsageError } from '../io/errors.ts';
import { jsonText } from '../io/files.ts';
import { readCase, readFinding, writeFinding } from '../store/findings.ts';
import type { Built } from './prepare.ts';
import { type Unit, unitSchema } from './project/units.ts';
import type { Reported } from './search/messages.ts';
import type { ContractName } from './search/subject.ts';
import type { Command } from './tasks.ts';

const contractCaseSchema = z.object({
  format: z.literal(caseFormat),
  contract: z.object({ file: z.string(), name: z.string(), withSpares: z.boolean().optional() }),
  /** Tells this alert from others to the same call. */
  key: z.string(),
  actions: actionSchema.array().max(10_000),
  unit: unitSchema,
});
export type ContractCase = z.infer<typeof contractCaseSchema>;

/** With the file's path in place of its source name. */
export function detailsOf(
  { key: _, site: __, ...details }: Alert,
  { sources }: Unit,
): Omit<Alert, 'key' | 'site'> {
  return { ...details, file: sources[details.file]?.path ?? details.file };
}

export function noteOf({ alert, calls }: Reported, { unit }: Built, contract: ContractName): Note {
  return { ...detailsOf(alert, unit), contract: contract.name, calls } as Note;
}

export function configurationsOf({ builds }: Built, { outcomes }: Alert): ContractFinding['configurations'] {
  return builds
    .filter(({ configuration }) => !outcomes || configuration in outcomes)
    .map(({ compiler, target }) => ({ compiler, ...target }));
}

export function writeContractFinding(
  { folder, command, seed }: { folder: string; command: Command; seed: number },
  { alert, actions, calls, foundryTest }: Reported,
  built: Built,
  contract: ContractName,
): ContractFinding {
  const id = idOf(alert.key);
  const path = join(folder, 'findings', id);
  const testFile = `Soldiff_${id}.t.sol`;
  const configurations = configurationsOf(built, alert);
  const finding = {
    format: findingFormat,
    command,
    id,
    path,
    contract: contract.name,
    ...detailsOf(alert, built.unit),
    seed,
    calls,
    configurations,
    replay: findingCommand('replay', path, configurations),
    ...(foundryTest && { test: join(path, testFile) }),
  } as ContractFinding;
  const stored: ContractCase = {
    format: caseFormat,
    contract,
    key: alert.key,
    actions,
    unit: built.unit,
  };
  writeFinding(finding, { 'case.json': jsonText(stored), ...(foundryTest && { [testFile]: foundryTest }) });
  return finding;
}

export function readContractFinding(path: string): ContractFinding {
  const finding = readFinding(path);
  if (!('command' in finding))
    throw new UsageError(`${finding.path} is no finding of audit or diff. In the library, replay takes it.`);
  return finding;
}

export function readContractCase(finding: ContractFinding): ContractCase {
  return readCase(finding, contractCaseSchema);
}
