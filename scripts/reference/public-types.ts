/** What the package's entries export, and every type that those reach, read from the declarations that the build writes. */
import { relative, resolve } from "node:path";
import ts from "typescript";

const printer = ts.createPrinter({ removeComments: true });

function textOf(node: ts.Node): string {
  const text = printer.printNode(ts.EmitHint.Unspecified, node, node.getSourceFile());
  return text
    .replace(/\s+/g, " ")
    .replace(/^(export )?(declare )?|;$/g, "")
    .replace(/import\("[^"]*"\)\./g, "");
}

const isHidden = (member: ts.TypeElement | ts.ClassElement): boolean =>
  (member.name !== undefined && ts.isPrivateIdentifier(member.name)) ||
  (ts.getCombinedModifierFlags(member) & ts.ModifierFlags.NonPublicAccessibilityModifier) !== 0;

/** The schema's keys have a part of the report to themselves. Of the types that follow from it, `Model` alone is exported. */
const isFromSchema = (node: ts.Declaration): boolean =>
  /\bz\./.test(textOf(node)) && ts.getNameOfDeclaration(node)?.getText() !== "Model";

/** One line for each member, so that a new one changes no other line. */
function memberLines(owner: string, members: readonly (ts.TypeElement | ts.ClassElement)[]): string[] {
  return members.flatMap((member) => {
    if (isHidden(member)) return [];
    if (ts.isPropertySignature(member) && member.type && ts.isTypeLiteralNode(member.type)) {
      const path = `${owner}.${textOf(member.name)}${member.questionToken ? "?" : ""}`;
      return memberLines(path, member.type.members);
    }
    const [, modifiers, rest] = /^((?:static |readonly |get |set )*)(.*)$/.exec(textOf(member))!;
    return [`${owner}.${rest}${modifiers && ` (${modifiers.trim()})`}`];
  });
}

function linesOf(declaration: ts.Declaration): string[] {
  if (!ts.isInterfaceDeclaration(declaration) && !ts.isClassDeclaration(declaration))
    return [textOf(declaration)];
  const name = declaration.name!.text;
  const heritage = declaration.heritageClauses?.map((clause) => `${name} ${textOf(clause).trim()}`) ?? [];
  return [...heritage, ...memberLines(name, declaration.members)];
}

/** The names of the types and values that a declaration refers to. */
function referencesIn(node: ts.Node): ts.Node[] {
  const found: ts.Node[] = [];
  const visit = (inner: ts.Node): void => {
    if (ts.isTypeReferenceNode(inner)) found.push(inner.typeName);
    else if (ts.isTypeQueryNode(inner)) found.push(inner.exprName);
    else if (ts.isExpressionWithTypeArguments(inner)) found.push(inner.expression);
    else if (ts.isImportTypeNode(inner) && inner.qualifier) found.push(inner.qualifier);
    if (!(ts.isClassElement(inner) && isHidden(inner))) inner.forEachChild(visit);
  };
  visit(node);
  return found;
}

/** `entries` has the file of declarations for each name that can be imported. */
export function publicTypes(entries: ReadonlyMap<string, string>): { exports: string[]; types: string[] } {
  const options = { module: ts.ModuleKind.NodeNext, noLib: true, types: [] };
  // Other packages' types are named and not followed, so they are not read either.
  const host = ts.createCompilerHost(options);
  const isOwn = (file: string): boolean => !relative(".", file).includes("node_modules");
  host.fileExists = (file) => isOwn(file) && ts.sys.fileExists(file);
  const files = [...entries.values()].map((file) => resolve(file));
  const program = ts.createProgram(files, options, host);
  const checker = program.getTypeChecker();
  const original = (symbol: ts.Symbol): ts.Symbol =>
    symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;

  const reached = new Set<ts.Symbol>();
  const exports = [...entries.keys()].flatMap((entry, index) => {
    const source = program.getSourceFile(files[index]);
    if (!source) throw new Error(`${files[index]} is missing: run npm run build`);
    return checker.getExportsOfModule(checker.getSymbolAtLocation(source)!).map((symbol) => {
      reached.add(original(symbol));
      return `${entry}: ${original(symbol).flags & ts.SymbolFlags.Value ? "" : "type "}${symbol.name}`;
    });
  });

  const types: string[][] = [];
  for (const symbol of reached) {
    const declarations = (symbol.declarations ?? []).filter((node) => !isFromSchema(node));
    types.push([symbol.name, ...declarations.flatMap(linesOf)]);
    for (const name of declarations.flatMap(referencesIn)) {
      const referred = checker.getSymbolAtLocation(name);
      if (referred && !(referred.flags & ts.SymbolFlags.TypeParameter)) reached.add(original(referred));
    }
  }
  types.sort(([a], [b]) => a.localeCompare(b, "en"));
  return { exports: exports.sort(), types: types.flatMap(([, ...lines]) => lines) };
}
