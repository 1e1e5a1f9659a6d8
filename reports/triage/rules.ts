/** The rules of the Solidity documentation that a finding can break, each in a sentence, with its section. */

import { codeOf } from '../../generators/syntax/observers.ts';
import { concernsBytecode, concernsCompilation, type FindingKind } from '../../oracles/kinds.ts';
import type { Finding } from '../finding.ts';

export interface Rule {
  says: string;
  /** Below `https://docs.soliditylang.org/en/latest/`. */
  page: string;
}

const checked = 'control-structures.html#checked-or-unchecked-arithmetic';
const errorTypes = 'using-the-compiler.html#error-types';
const failures = 'control-structures.html#panic-via-assert-and-error-via-require';
const reproducible: Rule = {
  says: 'The same sources and settings give the same bytecode, which is what verifying a contract relies on.',
  page: 'metadata.html#usage-for-source-code-verification',
};
const sameMeaning: Rule = {
  says: 'The code generators differ only in the ways that are listed.',
  page: 'ir-breaking-changes.html#semantic-only-changes',
};

const byKind: Partial<Record<FindingKind, Rule>> = {
  'missed-overflow': {
    says: 'Outside `unchecked`, arithmetic reverts when its result does not fit the type.',
    page: checked,
  },
  'wrong-wrap': { says: 'Unchecked arithmetic wraps: it keeps the bits that the type has.', page: checked },
  'spurious-panic': { says: 'A panic is raised only in the situations that are listed.', page: failures },
  'spurious-revert': {
    says: 'Generated code reverts only in the situations that are listed.',
    page: failures,
  },
  'missed-revert': {
    says: 'Generated code reverts in each of the situations that are listed.',
    page: failures,
  },
  'wrong-revert-data': { says: 'Each kind of failure has its own revert data.', page: failures },
  'wrong-logs': {
    says: "An event's topics and data are the encoding of its arguments.",
    page: 'abi-spec.html#events',
  },
  'wrong-storage': {
    says: 'State variables lie in storage in a fixed layout.',
    page: 'internals/layout_in_storage.html',
  },
  'wrong-balance': {
    says: 'A contract gains and loses ether only by what is sent.',
    page: 'contracts.html#receive-ether-function',
  },
  'compiler-crash': {
    says: 'An internal error is a bug of the compiler, whatever the input.',
    page: errorTypes,
  },
  'refused-source': {
    says: 'An error about the source is for a program that breaks a rule of the language.',
    page: errorTypes,
  },
  'accepted-source': {
    says: 'A program that breaks a rule of the language gets an error.',
    page: errorTypes,
  },
  'behaviour-differs': sameMeaning,
  'open-difference': sameMeaning,
};

/** A shrunk program holds little but what its fault needs, so its words say which rules are in play. */
const byConstruct: [RegExp, Rule][] = [
  [
    /\* \*/,
    {
      says: 'A power is that of the values of its operands, in the type of its base.',
      page: 'types.html#exponentiation',
    },
  ],
  [
    /< <|> >/,
    {
      says: 'A shift multiplies or divides by a power of two, and is cut to the type of its left operand.',
      page: 'types.html#shifts',
    },
  ],
  [
    / % /,
    {
      says: 'A remainder has the sign of its left operand, and panics for a zero divisor.',
      page: 'types.html#modulo',
    },
  ],
  [
    / \/ /,
    { says: 'Division rounds towards zero, and panics for a zero divisor.', page: 'types.html#division' },
  ],
  [
    /\bdelete\b/,
    {
      says: '`delete` gives its operand, and nothing else, the initial value of its type.',
      page: 'types.html#delete',
    },
  ],
  [
    /\. (push|pop)\b/,
    {
      says: '`push()` adds an element that is zero, and `pop()` clears the one that it removes.',
      page: 'types.html#array-members',
    },
  ],
  [
    /\babi \.|\bcalldata\b/,
    {
      says: 'Values are encoded and decoded as the ABI specifies.',
      page: 'abi-spec.html#formal-specification-of-the-encoding',
    },
  ],
  [
    /\btry\b/,
    {
      says: 'The form of the revert data decides which `catch` clause runs.',
      page: 'control-structures.html#try-catch',
    },
  ],
  [
    /\b(super|override)\b/,
    {
      says: 'Functions are looked up along the linearisation of the most derived contract.',
      page: 'contracts.html#multiple-inheritance-and-linearization',
    },
  ],
  [
    /\bmodifier\b/,
    { says: "A modifier runs the function's body at each `_`.", page: 'contracts.html#function-modifiers' },
  ],
  [
    /\b(constant|immutable)\b/,
    {
      says: 'A constant is evaluated where it is used, and an immutable keeps what construction gave it.',
      page: 'contracts.html#constant-and-immutable-state-variables',
    },
  ],
  [
    /\btransient\b/,
    {
      says: 'Transient variables have a space of their own, beside storage.',
      page: 'contracts.html#transient-storage',
    },
  ],
  [
    /\b(struct|storage)\b|\[ \]/,
    {
      says: 'An assignment into storage, or between locations, makes an independent copy.',
      page: 'types.html#data-location-and-assignment-behavior',
    },
  ],
  [
    /\b(u?int|bytes)\d+ \(/,
    {
      says: 'An explicit conversion cuts or pads a value at a fixed end.',
      page: 'types.html#explicit-conversions',
    },
  ],
];

const yul: Rule = {
  says: 'Yul code does what its formal specification evaluates it to.',
  page: 'yul.html#formal-specification',
};
const optimiser: Rule = {
  says: 'The optimiser may change what code costs, and not what it does.',
  page: 'internals/optimizer.html',
};
const language: Rule = {
  says: 'Each expression and statement has the meaning that the language description gives it.',
  page: 'control-structures.html',
};

/** The rule that the kind of fault breaks comes first, and then those of the constructs in the program. */
export function rulesBehind({
  kind,
  source,
  caseKind,
  culprit,
}: Pick<Finding, 'kind' | 'source' | 'caseKind' | 'culprit'>): Rule[] {
  if (concernsBytecode(kind)) return [reproducible];
  if (concernsCompilation(kind) || kind === 'accepted-source')
    return [byKind[kind] ?? (byKind['compiler-crash'] as Rule)];
  const code = codeOf([{ content: source }]);
  const isYul = caseKind === 'yul';
  const rules = [
    !isYul && !(culprit && byKind[kind] === sameMeaning) && byKind[kind],
    culprit && optimiser,
    (isYul || /\bassembly\b/.test(code)) && yul,
    ...byConstruct.map(([pattern, rule]) => !isYul && pattern.test(code) && rule),
  ].filter((rule): rule is Rule => Boolean(rule));
  return rules.length > 0 ? rules : [language];
}
