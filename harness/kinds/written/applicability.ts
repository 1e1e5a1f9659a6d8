/** Whether a semantic test applies to a configuration, and how it is compiled there. */

import semver from 'semver';
import {
  atLeast,
  type EvmVersion,
  evmAtLeast,
  type Target,
  usesIr,
} from '../../../generators/dialect/targets.ts';
import type { SemanticTest, Settings } from '../../../generators/syntax/isoltest/format.ts';
import { evmHistory } from '../../../generators/syntax/isoltest/parse.ts';
import { tuningIn } from '../../../generators/syntax/isoltest/tuning.ts';
import { versionPragmasIn } from '../../../generators/syntax/tokens.ts';
import type { Unmet } from '../../../oracles/verdict.ts';
import { evmVersionsOf } from '../../compilers/evm-support.ts';
import { alsoAsking, type StandardInput, standardInput } from '../../compilers/input.ts';
import { type Configuration, targetOf } from '../../compilers/matrix.ts';

function permits({ evmVersion }: Settings, candidate: EvmVersion): boolean {
  if (!evmVersion) return true;
  const sign = Math.sign(evmHistory.indexOf(candidate) - evmHistory.indexOf(evmVersion.name));
  return evmVersion.comparator.includes('<=>'[sign + 1] as string);
}

export function lastSource({ sources }: SemanticTest): SemanticTest['sources'][number] {
  return sources.at(-1) as SemanticTest['sources'][number];
}

export function pragmasOf({ sources }: SemanticTest): string[] {
  return sources.flatMap(({ content }) => versionPragmasIn(content));
}

/** The target to run the test on, or why there is none. Unless pinned, the EVM version moves to suit the test. */
export function targetFor(test: SemanticTest, configuration: Configuration): Target | Unmet {
  const { settings } = test;
  const target = targetOf(configuration, {});
  const { version, pipeline, evmVersion: usual } = target;
  const unmet = pragmasOf(test).find(
    (pragma) => semver.validRange(pragma) && !semver.satisfies(version, pragma),
  );
  if (settings.unsupported) return { needs: 'unsupported-setting', value: settings.unsupported };
  if (unmet) return { needs: 'pragma', value: unmet };
  if (settings.compileViaYul === (usesIr(pipeline) ? 'false' : 'true'))
    return { needs: 'via-yul', value: settings.compileViaYul };
  if (settings.abiCoderV1Only && usesIr(pipeline)) return { needs: 'coder-v1' };
  if (pipeline === 'ssa' && !settings.compileViaSSACFG) return { needs: 'no-ssa' };
  if (settings.revertStrings !== 'default' && !atLeast(version, '0.6.3')) return { needs: 'revert-strings' };
  const fitting = (configuration.evmVersion ? [usual] : evmVersionsOf(version)).filter((candidate) =>
    permits(settings, candidate),
  );
  const evmVersion = fitting.findLast((candidate) => evmAtLeast(usual, candidate)) ?? fitting[0];
  return evmVersion
    ? { ...target, evmVersion }
    : { needs: 'evm-version', value: `${settings.evmVersion?.comparator}${settings.evmVersion?.name}` };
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
