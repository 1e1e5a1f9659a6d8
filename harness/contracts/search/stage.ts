/** Puts one build of a contract on a chain. */

import { isCodeOf, templateOf } from '../../../oracles/contracts/code-map.ts';
import type { Hex } from '../../../oracles/script.ts';
import type { Chain } from '../../evm/engine.ts';
import { type Build, contractIn, type TracedBuild } from './build.ts';
import { Sandbox } from './sandbox.ts';
import { deploymentOf, type Subject } from './subject.ts';

/** A salted address depends on the code. Every build takes that of the traced build, so that calls find the same contracts. */
export function stage(chain: Chain, build: Build, traced: TracedBuild, subject: Subject): Promise<Sandbox> {
  const saltedAs = (code: Hex): Hex => {
    const bytes = Buffer.from(code.slice(2), 'hex');
    const created = build.contracts.find((each) => each.bytecode && isCodeOf(each, true, bytes));
    const twin = created && contractIn(traced, created);
    return twin
      ? `0x${Buffer.from(templateOf(twin.bytecode)).toString('hex')}${code.slice(2 + created.bytecode.length)}`
      : code;
  };
  const hasLinks = traced.contracts.some(({ links }) => links.length > 0);
  return Sandbox.open(
    chain,
    deploymentOf(build, subject),
    build !== traced || hasLinks ? saltedAs : undefined,
  );
}
