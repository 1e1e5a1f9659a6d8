import { expect, it } from 'vitest';
import { isCode, tokensOf } from '../../../generators/syntax/tokens.ts';
import { disassembledDiff } from '../../../oracles/bytecode/disassembly.ts';
import { reformatted, withSwappedVisibility } from '../../../oracles/bytecode/rewrites.ts';

const swapped = (content: string, anyParameters = true) =>
  withSwappedVisibility({ a: { content } }, anyParameters)?.a?.content;

it('swaps only functions that nothing calls directly', () => {
  const source = (f: string, g: string) =>
    `contract C { function f() ${f} { this.g(); h(); C.i; "public"; } function g(function() external p) ${g} {} function h() public {} function i() public {} }`;
  expect(swapped(source('public', 'external'))).toBe(source('external', 'public'));
});

it('leaves reference parameters alone where their location follows the visibility', () => {
  expect(swapped('contract C { function f(uint[] a) public {} }', false)).toBeUndefined();
});

it('reformats everything but the code, the strings and the pragmas', () => {
  const content =
    'pragma solidity >=0.4.0 <0.9.0;\n/// Text\ncontract C { string s = "a  // b"; // c\n uint x; }';
  const changed = reformatted({ a: { content } }).a?.content ?? '';
  expect(changed).not.toBe(content);
  expect(changed).toContain('pragma solidity >=0.4.0 <0.9.0;');
  expect(tokensOf(changed).filter(isCode)).toEqual(tokensOf(content).filter(isCode));
});

it('shows a difference as instructions', () => {
  expect(disassembledDiff('60016002015f55', '60016002035f55')).toEqual({
    expected: '7 bytes\n  0000 PUSH1 0x01\n  0002 PUSH1 0x02\n- 0004 ADD\n  0005 PUSH0\n  0006 SSTORE',
    actual: '7 bytes\n  0000 PUSH1 0x01\n  0002 PUSH1 0x02\n+ 0004 SUB\n  0005 PUSH0\n  0006 SSTORE',
  });
});
