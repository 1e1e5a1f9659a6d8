/** The EVM versions that soldiff can run, oldest first. Earlier ones carry no revert data. */
export const evmVersions = [
  'byzantium',
  'constantinople',
  'petersburg',
  'istanbul',
  'berlin',
  'london',
  'paris',
  'shanghai',
  'cancun',
  'prague',
  'osaka',
] as const;
export type EvmVersion = (typeof evmVersions)[number];

export const pipelines = ['legacy', 'legacy-opt', 'ir', 'ir-opt', 'ssa'] as const;
export type Pipeline = (typeof pipelines)[number];

/** What a program is printed and modelled for. `version` is always a plain `x.y.z`. */
export interface Target {
  version: string;
  pipeline: Pipeline;
  evmVersion: EvmVersion;
}

/** Compiler settings that a case asks for. A compiler that lacks one goes without it. */
export interface Tuning {
  runs?: number;
  /** The newest EVM version to compile for. */
  evmVersion?: EvmVersion;
  /** A sequence of Yul optimiser steps. */
  sequence?: string;
}

export function usesIr(pipeline: Pipeline): boolean {
  return pipeline !== 'legacy' && pipeline !== 'legacy-opt';
}

export function optimises(pipeline: Pipeline): boolean {
  return pipeline !== 'legacy' && pipeline !== 'ir';
}

export function evmAtLeast(evmVersion: EvmVersion, oldest: EvmVersion): boolean {
  return evmVersions.indexOf(evmVersion) >= evmVersions.indexOf(oldest);
}

const ranks = new Map<string, number>();

/** Orders plain `x.y.z` versions. The printer asks per node, so the answers are kept. */
export function versionRank(version: string): number {
  let rank = ranks.get(version);
  if (rank === undefined) {
    rank = version.split('.').reduce((sum, part) => sum * 1000 + Number(part), 0);
    ranks.set(version, rank);
  }
  return rank;
}

export function atLeast(version: string, oldest: string): boolean {
  return versionRank(version) >= versionRank(oldest);
}

/** The language may change between series, such as 0.7 and 0.8. */
export function isSameSeries(one: string, other: string): boolean {
  const seriesOf = (version: string): string => version.split('.', 2).join();
  return seriesOf(one) === seriesOf(other);
}

/** Any other name of a compiler is a path. */
export function isRelease(compiler: string): boolean {
  return /^\d+\.\d+\.\d+$/.test(compiler);
}
