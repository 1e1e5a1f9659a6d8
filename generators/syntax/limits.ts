/** A case from a file can be a few bytes long and still ask the model for more memory than there is. */
import type { Case } from './case.ts';
import type { StructDefinition, Type } from './types.ts';
import { typesIn } from './walk.ts';

const mostValues = 100_000;

/** Counts the values in a zero of a type. A struct that holds itself in place has no end. */
function counter(structs: StructDefinition[]): (type: Type) => number {
  const counted = new Map<string, number>();
  const count = (type: Type): number => {
    if (type.kind === 'array') return type.length === undefined ? 1 : type.length * count(type.element);
    if (type.kind !== 'struct') return 1;
    if (!counted.has(type.name)) {
      counted.set(type.name, Infinity);
      const fields = structs.find(({ name }) => name === type.name)?.fields ?? [];
      counted.set(
        type.name,
        fields.reduce((sum, field) => sum + count(field.type), 1),
      );
    }
    return counted.get(type.name) as number;
  };
  return count;
}

/** What is too large about a case, if anything. */
export function excessOf({ program }: Case): string | undefined {
  const count = counter(program.structs);
  return typesIn(program).some((type) => count(type) > mostValues)
    ? `a type holds more than ${mostValues.toLocaleString('en')} values`
    : undefined;
}
