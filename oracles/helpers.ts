/**
 * One name, one body. Under the IR pipelines solc writes each helper function once for a contract, and finds it again by
 * its name. A name that has two bodies in two programs may therefore give the wrong one to a program with both uses.
 */

import { createHash } from 'node:crypto';

/** These are made from a declaration of the program, and not from types alone. */
const ownCode =
  /^(fun|external_fun|getter_fun|modifier|constructor|constant|dispatch_internal|copy_arguments_for|usr)[_$]/;

/** A digest of the body of each helper that `entry` needs, by a digest of its name. */
export type Bodies = Record<string, string>;

const digest = (text: string): string => createHash('sha256').update(text).digest('base64url').slice(0, 8);

const withoutComments = (ir: string): string => ir.replace(/\/\/.*|\/\*\*.*?\*\//g, '');

/** By name, each function with its parameters. The creation code and the runtime code may each have one of a name. */
export function bodiesIn(ir: string): Map<string, string> {
  const functions = new Map<string, string>();
  for (const [, name = '', body = ''] of withoutComments(ir).matchAll(
    /\bfunction ([\w$]+)((?:(?!\bfunction |\bobject |\bdata ").)*)/gs,
  ))
    functions.set(name, body.replace(/[\s}]+$/, '').replace(/\s+/g, ' '));
  return functions;
}

/**
 * Gives a digest of the whole code. For each pattern it gives the helpers that the functions with such a name are the
 * first to reach, and a digest of `all` that they are the first to reach.
 */
export function functionsIn(
  ir: string,
  entries: RegExp[],
): { whole: string; parts: { bodies: Bodies; all: string }[] } {
  const code = withoutComments(ir);
  const functions = bodiesIn(ir);
  // The ids of declarations and the numbers of variables differ from one program to the next.
  const plain = (text: string): string =>
    text.replace(/(?<=t_(struct|enum|contract|userDefinedValueType)\$_\w+\$)\d+|\b(_|expr_)\d+/g, '');
  const seen = new Set<string>();
  const parts = entries.map((entry) => {
    const bodies: Bodies = {};
    let all = '';
    const pending = [...functions.keys()].filter((name) => entry.test(name));
    for (const name of pending) {
      const body = functions.get(name);
      if (body === undefined || seen.has(name)) continue;
      seen.add(name);
      all += plain(body);
      if (!ownCode.test(name)) bodies[digest(plain(name))] = digest(plain(body));
      pending.push(...(body.match(/[\w$]+(?=\()/g) ?? []));
    }
    return { bodies, all: digest(all) };
  });
  return { whole: digest(code.replace(/\s+|data "\.metadata".*/g, '')), parts };
}

/** Takes in the helpers of a run in its order, and nominates the two users of each name that has two bodies. */
export class Collisions<User> {
  private readonly first = new Map<string, { body: string; user: User; hasCollided?: true }>();
  private readonly nominated: { position: number; users: [User, User] }[] = [];

  add(position: number, user: User, bodies: Bodies): void {
    for (const [name, body] of Object.entries(bodies)) {
      const earlier = this.first.get(name) ?? { body, user };
      this.first.set(name, earlier);
      if (earlier.body === body || earlier.hasCollided) continue;
      earlier.hasCollided = true;
      this.nominated.push({ position, users: [earlier.user, user] });
    }
  }

  before(position: number): [User, User][] {
    return this.nominated.filter((each) => each.position < position).map(({ users }) => users);
  }
}
