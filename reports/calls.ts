import { type Call, type Case, parameterFinder } from '../generators/syntax/case.ts';
import { isOverloaded, type Program } from '../generators/syntax/program.ts';
import { type Type, typesOf } from '../generators/syntax/types.ts';
import { signatureOf } from '../oracles/model/abi-encode.ts';
import { senders } from '../oracles/script.ts';
import { describeList } from '../oracles/wording/values.ts';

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
    const args = describeList(program, types, call.args);
    const sender = call.sender === 0 ? '' : `, from ${senders[call.sender % senders.length]}`;
    return `${call.name}(${args})${describeOverload(program, call, types)}${call.value > 0n ? `, with ${call.value} wei` : ''}${sender}${describeDamage(call)}`;
  });
}
