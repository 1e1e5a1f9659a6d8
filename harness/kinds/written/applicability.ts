/** Whether a semantic test applies to a configuration, and how it is compiled there. */

import semver from 'semver';
import { atLeast, optimises, type Target, usesIr } from '../../../generators/dialect/targets.ts';
import type { SemanticTest } from '../../../generators/syntax/isoltest/format.ts';
import { tuningIn } from '../../../generators/syntax/isoltest/tuning.ts';
import { versionPragmasIn } from '../../../generators/syntax/tokens.ts';
import type { Unmet } from '../../../oracles/verdict.ts';
import {
  alsoAsking,
  type OptimizerDetails,
  type StandardInput,
  standardInput,
  withDetails,
} from '../../compilers/input.ts';
import { type Configuration, targetOf } from '../../compilers/matrix.ts';
import { targetWithin } from '../common/evm-version.ts';

export function lastSource({ sources }: SemanticTest): SemanticTest['sources'][number] {
  return sources.at(-1) as SemanticTest['sources'][number];
}

export function pragmasOf({ sources }: SemanticTest): string[] {
  return sources.flatMap(({ content }) => versionPragmasIn(content));
}

/** The target to run the test on, or why there is none. Unless pinned, the EVM version moves to suit the test. */
export function targetFor(test: SemanticTest, configuration: Configuration): Target | Unmet {
  const { settings } = test;
  const { version, pipeline } = targetOf(configuration, {});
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
  return targetWithin(settings.evmVersion, configuration);
}

export function inputFor({ sources, settings }: SemanticTest, target: Target): StandardInput {
  const tuning = tuningIn(sources.at(-1)?.content ?? '');
  const { details, outputs = [], ...further } = tuning.further ?? {};
  const plain = withDetails(
    standardInput('', target, tuning),
    optimises(target.pipeline) ? (details as OptimizerDetails) : undefined,
  );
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
  return alsoAsking(
    { ...plain, sources: Object.fromEntries(entries), settings: { ...further, ...rest, ...debug } },
    ['evm.methodIdentifiers', ...outputs],
  );
}
