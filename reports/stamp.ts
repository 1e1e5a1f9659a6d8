/** When a command ran, and on which builds. Summaries of the first release have neither. */
import { z } from 'zod';

export const stampFields = {
  /** The start, as an ISO time in UTC. */
  date: z.string().optional(),
  /** `version` has the commit. A case may ask for an older EVM version than `evmVersion`. */
  compilers: z.object({ name: z.string(), version: z.string(), evmVersion: z.string() }).array().optional(),
};
export type Stamp = z.infer<z.ZodObject<typeof stampFields>>;

export function describeDate(date: string): string {
  return date.length > 10 ? `${date.slice(0, 10)} ${date.slice(11, 16)} UTC` : date;
}

export function stampLines({ date, compilers = [] }: Stamp): string[] {
  const builds = compilers.map(
    ({ name, version, evmVersion }) =>
      `solc ${version}${version.startsWith(name) ? '' : ` at ${name}`}, EVM ${evmVersion}`,
  );
  return date ? [[describeDate(date), ...builds].join('; ')] : [];
}
