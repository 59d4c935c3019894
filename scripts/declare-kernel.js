// Writes the TypeScript declaration of a compiled kernel, from what the compiler knows of it.

/** As WebAssembly passes them. A struct or an array is its address. */
function typeOf(type, isArgument) {
  const name = type.toString();
  if (name === 'void') return 'void';
  if (name === 'i64' || name === 'u64') return 'bigint';
  return name === 'bool' && isArgument ? 'boolean' : 'number';
}

function declareFunction(name, instance, isImport) {
  const { parameterTypes, returnType } = instance.signature;
  const parameters = parameterTypes.map(
    (type, index) => `${instance.getParameterName(index)}: ${typeOf(type, !isImport)}`,
  );
  return `${name}: (${parameters.join(', ')}) => ${typeOf(returnType, isImport)};`;
}

function declareExport([name, element]) {
  const instance = element.instances?.get('');
  if (instance?.signature) return [declareFunction(name, instance, false)];
  // A struct that is exported has no counterpart outside the kernel.
  return element.type ? [`${name}: { value: ${typeOf(element.type, false)} };`] : [];
}

function exportsOf(file) {
  return [...(file.exports ?? []), ...(file.exportsStar ?? []).flatMap(exportsOf)];
}

function block(head, lines) {
  return [`${head} {`, ...lines.map((line) => `  ${line}`), '}'];
}

/** `program` is the compiler's, once it has compiled `entry`. */
export function declareKernel(program, entry) {
  const file = [...program.filesByName.values()].find(
    ({ source }) => source.normalizedPath === entry,
  );
  const imports = [...program.moduleImports].flatMap(([module, functions]) =>
    block(
      `${JSON.stringify(module)}:`,
      [...functions].map(([name, instance]) => declareFunction(name, instance, true)),
    ),
  );
  const lines = [
    `// Generated from ${entry}.`,
    ...block('export interface Exports', exportsOf(file).flatMap(declareExport)),
    ...block('export interface Imports', imports),
  ];
  return `${lines.join('\n')}\n`;
}

/** The table by which `loadKernel` knows a kernel's types from its name. */
export function declareAll(names) {
  const lines = names.map((name) => {
    const file = `import('./${name}.js')`;
    return `'${name}': { exports: ${file}.Exports; imports: ${file}.Imports };`;
  });
  return `${block('export interface Kernels', lines).join('\n')}\n`;
}
