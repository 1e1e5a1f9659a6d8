/** Findings that bisect and blame alike are one bug. */

import { crashSite } from '../../oracles/crashes.ts';
import { concernsBytecode, concernsCompilation } from '../../oracles/kinds.ts';
import { bountyUrl, isUndisclosed } from '../disclosure.ts';
import { type Finding, idOf, type Result, type Triage, wrongResults } from '../finding.ts';
import { describeRange } from '../results.ts';
import { describeConditions, harshnessOf } from './conditions.ts';

export const [issueFile, securityFile, milderFile] = ['issue.md', 'security-report.md', 'milder.sol'];

/** The private report has a name of its own, so that nothing that files issues picks it up. */
export function reportFileOf(finding: Finding): string {
  return isUndisclosed(finding) ? securityFile : issueFile;
}

export interface Bug extends Pick<Triage, 'firstBad' | 'lastGood' | 'firstFixed' | 'conditions'> {
  id: string;
  culprit?: string;
  /** The ids of its findings, the mildest and shortest first, and the report on that one. */
  findings: string[];
  issue: string;
}

/** Having been wrong for as long as any release can run them, with no part to blame, does not make two findings alike. */
export function bugIdOf(
  { id, kind, results }: Finding,
  triage: Omit<Triage, 'bug'>,
  culprit?: string,
): string {
  const { firstBad, lastGood, firstFixed } = triage;
  const [{ actual = '' }] = wrongResults({ results }) as [Result];
  if (concernsCompilation(kind))
    return idOf(JSON.stringify([crashSite(actual), lastGood && firstBad, firstFixed]));
  const hasEdge = firstBad ? (lastGood ?? firstFixed) : lastGood && culprit;
  return idOf(
    JSON.stringify(hasEdge ? [concernsBytecode(kind), lastGood && firstBad, firstFixed, culprit] : id),
  );
}

/** The bug that a real contract is most likely to meet comes first. */
export function bugsAmong(findings: Finding[]): Bug[] {
  const bugs = new Map<string, Bug>();
  const rank = ({ triage }: Finding): number => harshnessOf(triage?.conditions);
  for (const finding of findings.toSorted((a, b) => rank(a) - rank(b) || a.source.length - b.source.length)) {
    const { id, path, culprit, triage } = finding;
    if (!triage) continue;
    const { firstBad, lastGood, firstFixed, conditions } = triage;
    const bug = bugs.get(triage.bug) ?? {
      id: triage.bug,
      firstBad,
      lastGood,
      firstFixed,
      conditions,
      culprit,
      findings: [],
      issue: `${path}/${reportFileOf(finding)}`,
    };
    bugs.set(bug.id, { ...bug, findings: [...bug.findings, id] });
  }
  return [...bugs.values()];
}

export function describeBugs(findings: Finding[]): string[] {
  return bugsAmong(findings).map(({ id, culprit, conditions, findings: ids, issue }) => {
    const triage = findings.find((finding) => finding.id === ids[0])?.triage as Triage;
    const report = issue.endsWith(securityFile)
      ? `private report, to send through ${bountyUrl} and not to file as an issue`
      : 'report';
    return `bug ${id} (${ids.join(', ')}): ${[conditions && describeConditions(conditions), describeRange(triage), culprit, `${report}: ${issue}`].filter(Boolean).join('; ')}`;
  });
}
