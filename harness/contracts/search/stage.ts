/** Puts one build of a contract on a chain. */

import type { Hex } from '../../../oracles/script.ts';
import type { Chain } from '../../evm/engine.ts';
import { type Build, contractIn, type TracedBuild } from './build.ts';
import { Sandbox } from './sandbox.ts';
import { deploymentOf, type Subject } from './subject.ts';

/** A salted address depends on the code. Every build takes that of the traced build, so that calls find the same contracts. */
export function stage(chain: Chain, build: Build, traced: TracedBuild, subject: Subject): Promise<Sandbox> {
  const saltedAs = (code: Hex): Hex => {
    const created = build.contracts.find(({ bytecode }) => bytecode && startsAs(code.slice(2), bytecode));
    const twin = created && contractIn(traced, created);
    return twin
      ? `0x${twin.bytecode.replace(placeholders, '0'.repeat(40))}${code.slice(2 + created.bytecode.length)}`
      : code;
  };
  const hasLinks = traced.contracts.some(({ links }) => links.length > 0);
  return Sandbox.open(
    chain,
    deploymentOf(build, subject),
    build !== traced || hasLinks ? saltedAs : undefined,
  );
}

const placeholders = /__.{38}/g;

/** Whatever addresses its libraries have. */
function startsAs(code: string, bytecode: string): boolean {
  let offset = 0;
  return bytecode.split(placeholders).every((part) => {
    offset += part.length + 40;
    return code.startsWith(part, offset - part.length - 40);
  });
}
