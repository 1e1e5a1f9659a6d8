/** The kinds of finding, each with what it means. */
export const findingKinds = {
  'wrong-value': 'the call returned other data than it must',
  'wrong-wrap': 'arithmetic that must wrap gave another value',
  'missed-overflow': 'checked arithmetic overflowed, and the call did not panic',
  'spurious-panic': 'the call panicked, or hit an invalid opcode, where it must return',
  'spurious-revert': 'the call failed where it must return',
  'missed-revert': 'the call returned where it must fail',
  'wrong-revert-data': 'the call failed in another way than it must',
  'wrong-logs': 'the call emitted other logs than it must',
  'wrong-storage': 'a storage slot differs from the documented layout of the right values',
  'wrong-balance': 'a contract holds another amount of ether than it must',
  'compiler-crash': 'the compiler crashed on a valid program',
} as const;

export type FindingKind = keyof typeof findingKinds;
export const findingKindNames = Object.keys(findingKinds) as [FindingKind, ...FindingKind[]];
