export type { Case } from '../generators/syntax/case.ts';
export { type FindingKind, findingKinds } from '../oracles/kinds.ts';
export type { Verdict } from '../oracles/verdict.ts';
export type { Account } from '../reports/account.ts';
export type { ConformSummary, TestFinding } from '../reports/conformance.ts';
export type { ContractFinding, ContractSummary, Note } from '../reports/contracts.ts';
export type { Costs, CostsSummary } from '../reports/costs.ts';
export type { Finding, Result } from '../reports/finding.ts';
export type { GateFault, GateSummary } from '../reports/gate.ts';
export type { Night } from '../reports/nights.ts';
export type {
  BisectSummary,
  ContractReplaySummary,
  ReplaySummary,
  ReplaysSummary,
  TriageSummary,
} from '../reports/replays.ts';
export type { FuzzStats, FuzzSummary, Summary } from '../reports/summary.ts';
export { type AcceptOptions, type AcceptSummary, accept } from './commands/accept.ts';
export { type AffectedOptions, affected } from './commands/affected.ts';
export {
  type ProgramConstraints,
  type SampleCall,
  type SampleCalls,
  type SampleProgram,
  type SolidityConstraints,
  solidityCalls,
  solidityPrograms,
  yulPrograms,
} from './commands/arbitraries.ts';
export { bisect } from './commands/bisect.ts';
export { type ConformOptions, conform } from './commands/conform.ts';
export { audit, type ContractOptions, diff, replayContract } from './commands/contracts.ts';
export { costs } from './commands/costs.ts';
export { type FuzzOptions, fuzz } from './commands/fuzz.ts';
export { type GateOptions, gate } from './commands/gate.ts';
export { type ReplayOptions, replay } from './commands/replay.ts';
export { type ReplayAllOptions, replayAll } from './commands/replay-all.ts';
export { type ReportOptions, type ReportSummary, renderReport, report } from './commands/report.ts';
export { type ShrinkOptions, shrink } from './commands/shrink.ts';
export { installCompilers, listCompilers, removeCompilers } from './commands/solc.ts';
export { type TriageOptions, triage } from './commands/triage.ts';
export { type WorkerOptions, type WorkerSummary, worker } from './commands/worker.ts';
export { standardInput } from './compilers/input.ts';
export { type Configuration, targetOf } from './compilers/matrix.ts';
export { EnvironmentError, UsageError } from './io/errors.ts';
export { type CaseKind, type Description, type DrawRequest, judgeRefusal } from './kinds/common/kind.ts';
export type { Tools } from './kinds/common/tools.ts';
export { registerKind } from './kinds/registry.ts';
