import { type Call, type Case, type Data, parameterFinder } from '../generators/syntax/case.ts';
import { isOverloaded, type Program } from '../generators/syntax/program.ts';
import {
  byteWidth,
  isValue,
  partTypes,
  type StructDefinition,
  type Type,
  typesOf,
} from '../generators/syntax/types.ts';
import { signatureOf } from '../oracles/model/abi-encode.ts';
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

/** The arguments alone may fit several overloads, so the signature is added. */
function describeOverload(program: Program, call: Call, types: Type[]): string {
  return isOverloaded(program, call) ? `, as ${signatureOf(program.structs, call.name, types)}` : '';
}

/** The deployment and then each call, as a person would write them. */
export function describeCalls({ program, deployment, calls }: Case): string[] {
  const parametersOf = parameterFinder(program);
  return [deployment, ...calls].map((call) => {
    const types = typesOf(parametersOf(call));
    const args = types.map((type, index) => describeData(program.structs, type, call.args[index] as Data));
    const sender = call.sender === 0 ? '' : `, from ${senders[call.sender % senders.length]}`;
    return `${call.name}(${args.join(', ')})${describeOverload(program, call, types)}${call.value > 0n ? `, with ${call.value} wei` : ''}${sender}${describeDamage(call)}`;
  });
}
