/** What a user must know about a compiler that is no release which the model was written for. */

import semver from 'semver';
import { newestModelled } from '../../oracles/semantics.ts';
import type { Configuration } from './matrix.ts';
import { isPrerelease } from './spec.ts';

export function unknownVersionNotices(matrix: Configuration[]): string[] {
  return [...new Map(matrix.map(({ compiler }) => [compiler.name, compiler])).values()].flatMap(
    (compiler) => {
      const { name, version, longVersion } = compiler;
      if (semver.gt(version, newestModelled))
        return [
          `soldiff has never seen version ${version} of ${name}, and holds it to the semantics of ${newestModelled}, the nearest that it knows.`,
        ];
      return isPrerelease(compiler)
        ? [
            `${name} is ${longVersion}, which is no release. It is held to the semantics of ${version}, the nearest known.`,
          ]
        : [];
    },
  );
}
