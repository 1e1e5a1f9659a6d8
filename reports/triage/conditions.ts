/** How likely a real contract is to meet wrong code: what its program is written in, and whether it sets the optimiser. */

import { z } from 'zod';

const languages = { solidity: 'plain Solidity', assembly: 'Solidity with assembly', yul: 'Yul' };

export const conditionsSchema = z.object({
  language: z.enum(['solidity', 'assembly', 'yul']),
  settings: z.enum(['default', 'custom']),
});
export type Conditions = z.infer<typeof conditionsSchema>;

/** The mildest is 0. Far more contracts have assembly than a sequence of their own. What is no wrong code comes last. */
export function harshnessOf(conditions?: Conditions): number {
  if (!conditions) return 6;
  return Object.keys(languages).indexOf(conditions.language) + (conditions.settings === 'custom' ? 3 : 0);
}

export function describeConditions({ language, settings }: Conditions): string {
  return `${languages[language]} under ${settings} settings`;
}
