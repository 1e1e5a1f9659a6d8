/** Whether a semantic test applies to a configuration, and how it is compiled there. */

import semver from 'semver';
import {
  atLeast,
  type EvmVersion,
  evmAtLeast,
  type Target,
  usesIr,
} from '../../generators/dialect/targets.ts';
import type { SemanticTest, Settings } from '../../generators/syntax/isoltest/format.ts';
import { evmHistory } from '../../generators/syntax/isoltest/parse.ts';
import { tuningIn } from '../../generators/syntax/isoltest/tuning.ts';
import { versionPragmasIn } from '../../generators/syntax/tokens.ts';
import { evmVersionsOf } from '../compilers/evm-support.ts';
import { alsoAsking, type StandardInput, standardInput } from '../compilers/input.ts';
import { type Configuration, targetOf } from '../compilers/matrix.ts';

function permits({ evmVersion }: Settings, candidate: EvmVersion): boolean {
  if (!evmVersion) return true;
  const sign = Math.sign(evmHistory.indexOf(candidate) - evmHistory.indexOf(evmVersion.name));
  return evmVersion.comparator.includes('<=>'[sign + 1] as string);
}

export function pragmasOf({ sources }: SemanticTest): string[] {
  return sources.flatMap(({ content }) => versionPragmasIn(content));
}

/** The target to run the test on, or why there is none. Unless pinned, the EVM version moves to suit the test. */
export function targetFor(test: SemanticTest, configuration: Configuration): Target | string {
  const { settings } = test;
  const target = targetOf(configuration, {});
  const { version, pipeline, evmVersion: usual } = target;
  const unmet = pragmasOf(test).find(
    (pragma) => semver.validRange(pragma) && !semver.satisfies(version, pragma),
  );
  if (settings.unsupported) return settings.unsupported;
  if (test.calls.length + test.errors.length === 0) return 'it expects nothing';
  if (unmet) return `it is for solidity ${unmet}`;
  if (settings.compileViaYul === (usesIr(pipeline) ? 'false' : 'true'))
    return `it has compileViaYul: ${settings.compileViaYul}`;
  if (settings.abiCoderV1Only && usesIr(pipeline)) return 'it is for ABI coder v1 only';
  if (pipeline === 'ssa' && !settings.compileViaSSACFG) return 'it has compileViaSSACFG: false';
  if (settings.revertStrings !== 'default' && !atLeast(version, '0.6.3')) return 'revertStrings needs 0.6.3';
  const fitting = (configuration.evmVersion ? [usual] : evmVersionsOf(version)).filter((candidate) =>
    permits(settings, candidate),
  );
  const evmVersion = fitting.findLast((candidate) => evmAtLeast(usual, candidate)) ?? fitting[0];
  return evmVersion
    ? { ...target, evmVersion }
    : `it needs EVM version ${settings.evmVersion?.comparator}${settings.evmVersion?.name}`;
}

export function inputFor({ sources, settings }: SemanticTest, target: Target): StandardInput {
  const plain = standardInput('', target, tuningIn(sources.at(-1)?.content ?? ''));
  const forcesV1 = (content: string): boolean =>
    settings.abiCoderV1Only &&
    atLeast(target.version, '0.8.0') &&
    !/pragma\s+(abicoder|experimental\s+ABIEncoderV2)/.test(content);
  const entries = sources.map(({ name, content }) => [
    name,
    { content: (forcesV1(content) ? 'pragma abicoder v1; ' : '') + content },
  ]);
  // Some tests measure their own code, so it keeps the metadata hash that isoltest leaves in.
  const { metadata: _, ...rest } = plain.settings;
  const debug =
    settings.revertStrings === 'default' ? {} : { debug: { revertStrings: settings.revertStrings } };
  return alsoAsking({ ...plain, sources: Object.fromEntries(entries), settings: { ...rest, ...debug } }, [
    'evm.methodIdentifiers',
  ]);
}
