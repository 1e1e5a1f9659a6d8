/** Wraps that the user has accepted outside the source. Each has the effect of a `soldiff-allow` comment. */

import type { ContractFinding } from '../../reports/contracts.ts';
import { today } from '../io/clock.ts';
import { UsageError } from '../io/errors.ts';
import type { AcceptedWrap } from '../store/accepted.ts';
import { readContractCase } from './findings.ts';
import type { Project } from './project/load.ts';

function linesOf(content: string): string[] {
  return content.split(/\r\n?|\n/).map((line) => line.trim());
}

function numbersOf(lines: string[], code: string): number[] {
  return lines.flatMap((line, index) => (line === code ? [index + 1] : []));
}

export function acceptedWrapOf(finding: ContractFinding, reason: string): AcceptedWrap {
  const { id, kind, line, expression, file } = finding;
  const sources = kind === 'wrap' ? readContractCase(finding).unit.sources : {};
  const source = Object.entries(sources).find(([, each]) => each.path === file);
  if (kind !== 'wrap' || !source || expression === undefined)
    throw new UsageError(
      `${id} is of the kind ${kind}. Of the findings of audit and diff, only a wrap can be accepted. Leave its contract out with --exclude or --contract.`,
    );
  const lines = linesOf(source[1].content);
  const code = lines[line - 1] ?? '';
  const copies = numbersOf(lines, code);
  return {
    id,
    reason,
    date: today(),
    file: source[0],
    expression,
    code,
    copies: copies.length,
    copy: copies.indexOf(line),
  };
}

/** An entry lapses when its line changes, or when it can no longer be told from another line like it. */
export function withAccepted(project: Project, wraps: AcceptedWrap[]): Project {
  const allowed: NonNullable<Project['allowed']> = [];
  const notes = [...project.notes];
  for (const { id, reason, file, expression, code, copies, copy } of wraps) {
    const source = project.sources.get(file);
    if (!source) continue;
    const lines = numbersOf(linesOf(source.content), code);
    const line = lines.length === copies ? lines[copy] : undefined;
    if (line) allowed.push({ file, line, expression });
    notes.push(
      line
        ? `${source.path}:${line}: a wrap of \`${expression}\` is accepted: ${reason}`
        : `${source.path} has changed, so \`${expression}\` is no longer accepted. Remove it with: soldiff accept ${id} --remove`,
    );
  }
  return { ...project, allowed, notes };
}
