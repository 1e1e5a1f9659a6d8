/** solc's security policy asks that wrong code be reported in private. This says which findings that concerns. */
import { atLeast, isRelease } from '../generators/dialect/targets.ts';
import { concernsCompilation, isRefusal } from '../oracles/kinds.ts';
import { undisclosedBugs } from '../oracles/known-bugs.ts';
import { newestModelled } from '../oracles/semantics.ts';
import { type CaseFinding, type Result, wrongResults } from './finding.ts';

export const policyUrl = 'https://github.com/argotorg/solidity/blob/develop/SECURITY.md';
export const bountyUrl = 'https://bounty.ethereum.org/';

export const withheldNotice =
  'A reproducer is withheld, as it may show wrong code in a current release of solc. The stored run has it, and SOLDIFF_DISCLOSE=true shows it.';

export function isWrongCode({ kind = 'wrong-value', call, expected }: Result): boolean {
  if (kind === 'failed-expectation') return call !== 'compilation' && !isRefusal({ kind, expected });
  return (
    !concernsCompilation(kind) &&
    !kind.endsWith('-code') &&
    kind !== 'accepted-source' &&
    kind !== 'engines-disagree'
  );
}

/** Wrong code counts until it is shown to be fixed, on public record, or a local build's own. */
export function isUndisclosed({ known, accepted, confirmed, triage, results }: CaseFinding): boolean {
  if (known && !accepted && confirmed !== false && !undisclosedBugs.includes(known)) return false;
  const isCleared = ({ compiler, version, pipeline }: Result): boolean =>
    Boolean(triage?.firstFixed || (!isRelease(compiler) && triage?.lastGood && !triage.firstBad)) ||
    results.some(
      (other) =>
        other.verdict === 'right' &&
        other.pipeline === pipeline &&
        isRelease(other.compiler) &&
        (atLeast(other.version, newestModelled) || (!isRelease(compiler) && other.version === version)),
    );
  return wrongResults({ results }).some((wrong) => isWrongCode(wrong) && !isCleared(wrong));
}

function isCaseFinding(value: object): value is CaseFinding {
  return 'caseKind' in value && 'results' in value && 'source' in value;
}

/** What stands in for each field that tells how to reach a fault. With the seed, the number of a case gives the case. */
const blanks = new Map<string, unknown>(
  Object.entries({
    source: `// ${withheldNotice}\n`,
    excerpt: `// ${withheldNotice}\n`,
    calls: [],
    features: [],
    case: 0,
    duplicates: [],
    ...Object.fromEntries(
      ['call', 'expected', 'actual', 'reason', 'unjudged', 'culprit', 'origin'].map((name) => [
        name,
        'withheld',
      ]),
    ),
  }),
);

/**
 * Any summary without what reproduces its undisclosed findings, wherever it lists them. Every field stays, with its
 * type. A summary that has no such finding is given back as it is.
 */
export function withheld<T>(summary: T): T {
  const ids = new Set<unknown>();
  const hidesOne = (list: unknown): boolean =>
    Array.isArray(list) && list.some((each) => ids.has(each?.id ?? each));
  const visit = (value: unknown, isSecret: boolean): unknown => {
    if (typeof value !== 'object' || value === null) return value;
    if (Array.isArray(value)) return value.map((each) => visit(each, isSecret));
    const isFinding = isCaseFinding(value) && isUndisclosed(value);
    if (isFinding) ids.add(value.id);
    const copy: Record<string, unknown> = isFinding ? { withheld: true } : {};
    // `results` of a replay and `culprit` of a bug repeat a finding, and `findings` may come after them.
    const findings = 'findings' in value ? visit(value.findings, false) : undefined;
    for (const [key, part] of Object.entries(value)) {
      const hides = isSecret || isFinding || (hidesOne(findings) && (key === 'results' || key === 'culprit'));
      if (key === 'findings') copy[key] = findings;
      else if (hides && part !== undefined && blanks.has(key)) copy[key] = blanks.get(key);
      else copy[key] = visit(part, hides && key === 'results');
    }
    return copy;
  };
  const shown = visit(summary, false) as T;
  return ids.size > 0 ? shown : summary;
}
