import ts from 'typescript';

/** Every field of a JSON value with its type, such as `.findings[].id: string`. */
export function fieldsOf(value: unknown, path = ''): string[] {
  if (Array.isArray(value))
    return [...new Set([`${path}: array`, ...value.flatMap((each) => fieldsOf(each, `${path}[]`))])];
  if (value === null || typeof value !== 'object') return [`${path}: ${value === null ? 'null' : typeof value}`];
  return Object.entries(value).flatMap(([key, member]) => fieldsOf(member, `${path}.${key}`));
}

/** What a JSON Schema promises a reader: each field, its type or values, and whether it is always there. */
export function promisesOf(schema): string[] {
  const visit = (node, path: string): string[] => {
    if (node.$ref) return visit(schema.definitions[node.$ref.split('/').at(-1)], path);
    return [
      ...(node.type ? [`${path}: ${node.type}`] : []),
      ...(node.enum ?? ('const' in node ? [node.const] : [])).map((value) => `${path} may be ${value}`),
      ...(node.required ?? []).map((key) => `${path}.${key} is required`),
      ...(node.oneOf ?? []).flatMap((each) => visit(each, path + (each.$ref?.split('/').at(-1) ?? ''))),
      ...(node.items ? visit(node.items, `${path}[]`) : []),
      ...Object.entries(node.properties ?? {}).flatMap(([key, each]) => visit(each, `${path}.${key}`)),
    ];
  };
  return [...new Set(visit(schema, ''))];
}

/** The names that a module exports, and for each type its fields and values, such as `Inputs.sql.file: string`. */
export function declarationsOf(file: string): string[] {
  const options = { strict: true, types: [], module: ts.ModuleKind.NodeNext, lib: ['lib.es2023.d.ts'] };
  const program = ts.createProgram([file], options);
  const checker = program.getTypeChecker();
  const visit = (type: ts.Type, path: string): string[] => {
    if (type.flags & ts.TypeFlags.Undefined) return [];
    if (type.isUnion()) return type.types.flatMap((each) => visit(each, path));
    if (checker.isArrayType(type)) return visit(checker.getTypeArguments(type as ts.TypeReference)[0], `${path}[]`);
    if (!(type.flags & (ts.TypeFlags.Object | ts.TypeFlags.Intersection)))
      return [`${path}: ${checker.typeToString(type)}`];
    const fields = type.getProperties();
    return [path, ...fields.flatMap((field) => visit(checker.getTypeOfSymbol(field), `${path}.${field.name}`))];
  };
  const exported = checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(file)));
  const lines = exported.flatMap((symbol) => {
    const target = symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
    const isOnlyType = !(target.flags & ts.SymbolFlags.Value);
    return isOnlyType ? visit(checker.getDeclaredTypeOfSymbol(target), symbol.name) : [symbol.name];
  });
  return [...new Set(lines)].sort();
}
