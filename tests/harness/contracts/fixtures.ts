import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import * as Soldiff from '../../../dist/harness/index.js';
import { scratchFolder } from '../compilers/fixtures.ts';

/** Worker threads run built code, so the commands come from the build too. */
export const built = Soldiff;

export function projectOf(files: Record<string, string | Buffer>): string {
  const root = scratchFolder();
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(root, name)), { recursive: true });
    writeFileSync(join(root, name), content);
  }
  return root;
}

export function optionsFor(
  source: string,
  options: Partial<Soldiff.ContractOptions> = {},
): Soldiff.ContractOptions {
  const root = projectOf({ 'C.sol': source });
  return { path: join(root, 'C.sol'), out: join(root, 'run'), seed: 1, calls: 1500, workers: 1, ...options };
}

/** What the comments at the ends of a source's lines expect, as `line kind`. */
export function expectedIn(source: string): string[] {
  return source.split('\n').flatMap((line, index) => {
    const kind = /\/\/ expect: ([\w-]+)/.exec(line)?.[1];
    return kind ? [`${index + 1} ${kind}`] : [];
  });
}

export function reportedIn({ findings, notes }: Soldiff.ContractSummary): string[] {
  return [
    ...new Set(
      [...findings, ...notes].sort((a, b) => a.line - b.line).map(({ line, kind }) => `${line} ${kind}`),
    ),
  ];
}

/** A plain token. `changes` replaces the bodies of its functions, and `extra` adds members. */
export function tokenWith(changes: Record<string, string> = {}, extra = ''): string {
  const bodies = {
    transfer: 'move(msg.sender, to, amount); return true;',
    approve:
      'allowance[msg.sender][spender] = amount; emit Approval(msg.sender, spender, amount); return true;',
    transferFrom: 'allowance[from][msg.sender] -= amount; move(from, to, amount); return true;',
    ...changes,
  };
  return `pragma solidity ^0.8.0;
contract T {
  event Transfer(address indexed from, address indexed to, uint256 amount);
  event Approval(address indexed owner, address indexed spender, uint256 amount);
  mapping(address => uint256) public balanceOf;
  mapping(address => mapping(address => uint256)) public allowance;
  uint256 public totalSupply = 1e24;
  address owner = msg.sender;
  constructor() { balanceOf[msg.sender] = 1e24; }
  function move(address from, address to, uint256 amount) internal {
    balanceOf[from] -= amount; balanceOf[to] += amount; emit Transfer(from, to, amount);
  }
  function transfer(address to, uint256 amount) external returns (bool) { ${bodies.transfer} }
  function approve(address spender, uint256 amount) external returns (bool) { ${bodies.approve} }
  function transferFrom(address from, address to, uint256 amount) external returns (bool) { ${bodies.transferFrom} }
  ${extra}
}`;
}

export const bank = (withdrawal: string): string => `pragma solidity ^0.8.0;
contract Bank {
  mapping(address => uint256) credit;
  function deposit() external payable { credit[msg.sender] += msg.value; }
  function withdraw() external { uint256 amount = credit[msg.sender]; ${withdrawal} }
}`;

export const payOut = '(bool ok, ) = msg.sender.call{value: amount}(""); require(ok);';
