/** A Yul program with its inputs, and the settings that it is compiled under. */
import { z } from 'zod';
import { type Switch, switches } from '../../dialect/optimiser.ts';
import type { Reach } from '../case.ts';
import type { Settings } from '../isoltest/format.ts';
import type { YulObject } from './tree.ts';

export const yulSettingSchema = z.strictObject({
  runs: z
    .int()
    .min(0)
    .max(2 ** 32)
    .optional(),
  sequence: z
    .string()
    .regex(/^[A-Za-z[\]:]*$/)
    .optional(),
  /** The keys of `optimizer.details` that are turned off. */
  off: z
    .enum([...Object.keys(switches), 'stackAllocation'] as Switch[])
    .array()
    .optional(),
  /** Under `legacy-opt`, the program is the inline assembly of a fallback function. */
  inline: z.literal(true).optional(),
});

/** One way to set the optimiser. An empty one is solc's default. */
export type YulSetting = z.infer<typeof yulSettingSchema>;

export const yulCallSchema = z.strictObject({
  data: z
    .string()
    .regex(/^([0-9a-f]{2})*$/)
    .max(20_000),
  value: z.int().min(0).optional(),
});
export type YulCall = z.infer<typeof yulCallSchema>;

export interface YulCase {
  /** If its code returns one of its objects, that is deployed. Otherwise its code is the contract's. */
  program: YulObject;
  /** A pipeline without the optimiser ignores them. */
  settings: YulSetting[];
  calls: YulCall[];
  /** What a generated program was written for. */
  reach?: Reach;
  evmVersion?: Settings['evmVersion'];
  knownBug?: string;
}

export function describeSetting({ runs, sequence, off = [], inline }: YulSetting): string {
  return [
    ...(inline ? ['inline assembly'] : []),
    ...(sequence === undefined ? [] : [`steps "${sequence}"`]),
    ...(runs === undefined ? [] : [`runs ${runs}`]),
    ...off.map((name) => `${name} off`),
  ].join(', ');
}
