/** Names what stands outside the contract, in the program's notation, and declares or imports it on the way. */
import { has, type Printing } from './context.ts';

export function stemOf(file: string): string {
  return file.replace('.sol', '');
}

/** `home` is by default the file that defines the name. A name that none defines is a member's or a local's. */
export function nameOf({ program, file }: Printing, name: string, home = file.homes.get(name)): string {
  const style = program.notation?.imports;
  if (!home || !style || (home === file.name && style !== 'modules')) return name;
  const module = `In${stemOf(home)}`;
  const [line, text] = {
    symbols: [`import {${name}} from "${home}";`, name],
    aliases: [`import {${name} as ${name}_} from "${home}";`, `${name}_`],
    modules: [`import "${home}" as ${module};`, `${module}.${name}`],
  }[style] as [string, string];
  file.imports.add(line);
  return text;
}

/** Declares an event or an error, and gives its name. */
export function declaredSignal(printing: Printing, name: string, declaration: string): string {
  const { file, program, contract } = printing;
  const style = program.notation?.signals;
  if (style === 'library') {
    file.declarations.add(`library Of${name} { ${declaration} }`);
    return `${nameOf(printing, `Of${name}`, file.name)}.${name}`;
  }
  const mayStandInFile = declaration.startsWith('error') || has(printing, 'fileLevelEvents');
  const isInFile = !contract || (style === 'file' && mayStandInFile);
  (isInFile ? file : printing).declarations.add(declaration);
  return isInFile ? nameOf(printing, name, file.name) : name;
}

/** A length cannot be reached through a module, so each file has its own constant. */
export function printLength(printing: Printing, length: number): string {
  const { file, program } = printing;
  if (!program.notation?.namedLengths || !has(printing, 'fileLevelConstants')) return `${length}`;
  const name = `THREE_${stemOf(file.name)}`;
  file.lengths.add(`uint16 constant ${name} = 7 / 7 + 2;`);
  return length % 3 === 0 ? `${name} * ${length / 3}` : `(${3 * length + 2}) / ${name}`;
}
