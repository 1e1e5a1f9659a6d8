import { type Call, type Case, type Data, parameterFinder } from '../generators/syntax/case.ts';
import {
  byteWidth,
  isValue,
  partTypes,
  type StructDefinition,
  type Type,
} from '../generators/syntax/types.ts';
import { senders } from '../oracles/script.ts';

function describeData(structs: StructDefinition[], type: Type, data: Data): string {
  if (type.kind === 'user') return describeData(structs, type.underlying, data);
  if (type.kind === 'bool') return data ? 'true' : 'false';
  if (type.kind === 'int' || type.kind === 'enum')
    return (data as bigint) > 0xffffffn ? `0x${data.toString(16)}` : `${data}`;
  if (isValue(type)) return `0x${data.toString(16).padStart(byteWidth(type) * 2, '0')}`;
  const parts = data as Data[];
  if (type.kind === 'bytes') return `hex"${Buffer.from(parts.map(Number)).toString('hex')}"`;
  const list = partTypes(structs, type, parts.length).map((part, index) =>
    describeData(structs, part, parts[index] as Data),
  );
  return type.kind === 'array' ? `[${list.join(', ')}]` : `(${list.join(', ')})`;
}

function describeDamage({ damage }: Call): string {
  if (!damage) return '';
  if (damage.harm === 'flip')
    return `, with word ${damage.word} of the arguments xored with 0x${damage.mask.toString(16)}`;
  return `, with ${damage.bytes} bytes ${damage.harm === 'truncate' ? 'cut off' : 'added to'} the calldata`;
}

/** The deployment and then each call, as a person would write them. */
export function describeCalls({ program, deployment, calls }: Case): string[] {
  const parametersOf = parameterFinder(program);
  return [deployment, ...calls].map((call) => {
    const args = parametersOf(call.name).map(({ type }, index) =>
      describeData(program.structs, type, call.args[index] as Data),
    );
    const sender = call.sender === 0 ? '' : `, from ${senders[call.sender % senders.length]}`;
    return `${call.name}(${args.join(', ')})${call.value > 0n ? `, with ${call.value} wei` : ''}${sender}${describeDamage(call)}`;
  });
}
