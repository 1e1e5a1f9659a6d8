import { atLeast, type EvmVersion, evmAtLeast, evmVersions } from '../../generators/dialect/targets.ts';

interface Row {
  since: string;
  /** What the compiler targets when not told. */
  preferred: EvmVersion;
  /** The newest version it accepts. It accepts the older ones too, down to `oldest`. */
  newest: EvmVersion;
  oldest?: EvmVersion;
}

/** Oldest first. A row holds until the next, and the last for every later release. */
const rows: readonly [Row, ...Row[]] = [
  { since: '0.4.21', preferred: 'byzantium', newest: 'byzantium' },
  { since: '0.4.22', preferred: 'byzantium', newest: 'constantinople' },
  { since: '0.5.5', preferred: 'petersburg', newest: 'petersburg' },
  { since: '0.5.12', preferred: 'petersburg', newest: 'berlin' },
  { since: '0.5.14', preferred: 'istanbul', newest: 'berlin' },
  { since: '0.8.5', preferred: 'berlin', newest: 'berlin' },
  { since: '0.8.7', preferred: 'london', newest: 'london' },
  { since: '0.8.18', preferred: 'paris', newest: 'paris' },
  { since: '0.8.20', preferred: 'shanghai', newest: 'shanghai' },
  { since: '0.8.24', preferred: 'shanghai', newest: 'cancun' },
  { since: '0.8.25', preferred: 'cancun', newest: 'cancun' },
  { since: '0.8.27', preferred: 'cancun', newest: 'prague' },
  { since: '0.8.29', preferred: 'cancun', newest: 'osaka' },
  { since: '0.8.30', preferred: 'prague', newest: 'osaka' },
  { since: '0.8.31', preferred: 'osaka', newest: 'osaka' },
  // 0.8.39 warns that support for the older ones is to be removed.
  { since: '0.9.0', preferred: 'osaka', newest: 'osaka', oldest: 'london' },
];

function rowOf(version: string): Row {
  return rows.findLast(({ since }) => atLeast(version, since)) ?? rows[0];
}

export function defaultEvmVersion(version: string): EvmVersion {
  return rowOf(version).preferred;
}

/** The EVM versions that a release compiles for and soldiff runs, oldest first. */
export function evmVersionsOf(version: string): EvmVersion[] {
  const { newest, oldest = 'byzantium' } = rowOf(version);
  return evmVersions.filter((evmVersion) => evmAtLeast(newest, evmVersion) && evmAtLeast(evmVersion, oldest));
}

/** The EVM version that solc has and soldiff has not. */
export const beyondEngines = {
  name: 'amsterdam',
  since: '0.8.36',
  why: `soldiff's engines cannot run the EVM version amsterdam or its opcode slotnum, so it tests neither. The newest that they run is ${evmVersions.at(-1)}.`,
};
