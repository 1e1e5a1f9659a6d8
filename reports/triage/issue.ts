/** A finding as a bug report. solc's issue form and its security policy ask for the same facts. */

import { type } from 'node:os';
import { createTwoFilesPatch, FILE_HEADERS_ONLY } from 'diff';
import { isRelease, optimises, usesIr } from '../../generators/dialect/targets.ts';
import { causeOf } from '../../oracles/crashes.ts';
import {
  concernsBytecode,
  concernsCompilation,
  type FindingKind,
  findingKinds,
  isRefusal,
} from '../../oracles/kinds.ts';
import { symptomKey } from '../../oracles/signature.ts';
import { withCarets } from '../difference.ts';
import { bountyUrl, isUndisclosed, policyUrl } from '../disclosure.ts';
import type { Finding, Result } from '../finding.ts';
import { block, code, fenced, prose } from '../formats/markdown.ts';
import { describeRange } from '../results.ts';
import { describeConditions } from './conditions.ts';
import { type Rule, rulesBehind } from './rules.ts';

/** What a fault looks like on the configuration that is reported. */
export interface Evidence {
  result: Result;
  /** With its calls and their right results, where the fault has any. */
  program: string;
  language: string;
  /** The standard-JSON input, or two where the fault is that their bytecode differs. */
  inputs: object[];
  culprit?: string;
  /** A semantic test that has the same fault under milder conditions. */
  milder?: string;
  /** The compiler's code without the part at fault, and with it unless that crashes. */
  sides?: { language: 'yul' | 'asm'; before: string; after?: string };
}

/** The reader knows nothing of the test that soldiff ran. */
function faultOf(kind: FindingKind, call?: string): string {
  return kind === 'failed-expectation' && call !== 'compilation'
    ? 'a transaction has another outcome than it must'
    : findingKinds[kind];
}

function titleOf(
  { kind, culprit }: Finding,
  { compiler, version, pipeline, call, actual = '' }: Result,
): string {
  const { file, function: name } = causeOf(actual);
  const place = name ?? file;
  const what =
    kind === 'compiler-crash'
      ? `internal compiler error${place ? ` in ${code(place)}` : ''}`
      : faultOf(kind, call);
  return `# ${isRelease(compiler) ? '' : 'A build of '}solc ${version} (${pipeline}): ${what}${culprit ? `, through ${culprit}` : ''}`;
}

/** JSON on one line cannot end the here-document early, and the quotes keep the shell out of it. */
function commandFor(input: object): string {
  return fenced(`solc --standard-json <<'EOF'\n${JSON.stringify(input)}\nEOF`, 'sh');
}

function description(finding: Finding, { result }: Evidence): string[] {
  const { kind, known, triage } = finding;
  const [expected, actual] = [result.expected ?? '', result.actual ?? ''];
  const ruleLine = ({ says, page }: Rule): string =>
    `- ${says} See <https://docs.soliditylang.org/en/latest/${page}>.`;
  const others = (verdict: Result['verdict']): string =>
    finding.results
      .filter((each) => each.verdict === verdict)
      .map(({ version, pipeline }) => `${version} ${pipeline}`)
      .join(', ');
  return [
    '## Description',
    `With the program below, ${faultOf(kind, result.call)}.${result.call && result.call !== 'compilation' ? ` It shows at ${code(result.call)}.` : ''}`,
    'Expected:',
    block(
      kind === 'compiler-crash' ? 'bytecode, or an error that says what is wrong with the program' : expected,
    ),
    'Actual:',
    block(withCarets(expected, actual)),
    ...(symptomKey(finding) === symptomKey({ kind: 'behaviour-differs' })
      ? ['The expected outcome is that of another configuration, so the fault may also lie there.']
      : []),
    kind === 'open-difference'
      ? 'The documentation says the following. Check that the program keeps to it before you file this.'
      : 'The documentation says:',
    rulesBehind(finding).map(ruleLine).join('\n'),
    [
      triage && `- Releases: ${triage.firstBad ? describeRange(triage) : prose(describeRange(triage))}`,
      finding.culprit && `- Part at fault: ${finding.culprit}`,
      triage?.conditions && `- Mildest conditions found: ${describeConditions(triage.conditions)}`,
      `- Wrong under: ${others('wrong')}`,
      others('right') && `- Right under: ${others('right')}`,
      known && !finding.accepted && `- It matches the known bug ${code(known)}.`,
    ]
      .filter(Boolean)
      .join('\n'),
  ];
}

function environment({ kind, triage }: Finding, { result }: Evidence): string[] {
  const { longVersion, version, pipeline, evmVersion } = result;
  const generator = pipeline === 'ssa' ? 'IR with the SSA back end' : usesIr(pipeline) ? 'IR' : 'legacy';
  const runs = !concernsCompilation(kind) && !concernsBytecode(kind) && kind !== 'accepted-source';
  return [
    '## Environment',
    [
      `- Compiler version: ${code(longVersion ?? version)}`,
      `- Compilation pipeline: ${generator}, optimiser ${optimises(pipeline) ? 'on' : 'off'}`,
      `- Target EVM version (as per compiler settings): ${evmVersion}`,
      '- Framework/IDE: none',
      `- EVM execution environment / backend / blockchain client: ${runs ? 'ethereumjs' : 'none is needed'}`,
      `- Operating system: ${type()}`,
      `- Date: ${triage?.date}`,
    ].join('\n'),
  ];
}

function steps({ kind, calls }: Finding, { program, language, inputs }: Evidence): string[] {
  const shows = concernsCompilation(kind)
    ? 'This command prints the error:'
    : kind === 'accepted-source'
      ? 'This command prints no error:'
      : inputs.length > 1
        ? 'These two commands give different bytecode for the same contract:'
        : 'This command prints the wrong bytecode:';
  const hasCalls =
    calls.length > 0 && !concernsCompilation(kind) && !concernsBytecode(kind) && kind !== 'accepted-source';
  return [
    '## Steps to Reproduce',
    fenced(program, language),
    ...(inputs.length > 0 ? [shows, ...inputs.map(commandFor)] : []),
    ...(hasCalls
      ? ['Then make these transactions. The comments of the program state them too.', block(calls.join('\n'))]
      : []),
  ];
}

function codeAtFault({ sides, culprit }: Evidence): string[] {
  if (!sides) return [];
  const { language, before, after } = sides;
  const head = `### ${language === 'yul' ? 'The Yul' : 'The opcodes'} around ${culprit}`;
  if (after === undefined)
    return [head, 'Without it the compiler gives this code, and with it none.', block(before, language)];
  const patch = createTwoFilesPatch(
    `before.${language}`,
    `after.${language}`,
    before,
    after,
    undefined,
    undefined,
    {
      context: 8,
      headerOptions: FILE_HEADERS_ONLY,
    },
  );
  return [
    head,
    'The case is right with the code that is marked `-`, and wrong with the code that is marked `+`.',
    block(patch, 'diff'),
  ];
}

const confidential = `> **Private security report. Do not file this as a public issue.** solc's [security policy](${policyUrl}) counts wrong code as a vulnerability, and asks that it be sent through the Ethereum bounty program: <${bountyUrl}>.`;

export function renderIssue(given: Finding, evidence: Evidence): string {
  const finding: Finding = isRefusal(evidence.result) ? { ...given, kind: 'refused-source' } : given;
  const parts = [
    titleOf(finding, evidence.result),
    ...(isUndisclosed(given) ? [confidential] : []),
    ...description(finding, evidence),
    ...environment(finding, evidence),
    ...steps(finding, evidence),
    ...(evidence.milder
      ? ['### The same fault under milder conditions', fenced(evidence.milder, 'solidity')]
      : []),
    ...codeAtFault(evidence),
  ];
  return `${parts.join('\n\n')}\n`;
}
