import ts from 'typescript';
import { ROOT } from './processes.js';

/** Type-checks modules strictly against the built packages, as if they lay in `folder`, and returns each one's errors. */
export function typeErrors(sources, folder = 'examples/') {
  const files = new Map(sources.map((source, index) => [`${ROOT}${folder}snippet-${index}.ts`, source]));
  const options = {
    strict: true,
    noImplicitOverride: true,
    skipLibCheck: true,
    noEmit: true,
    module: ts.ModuleKind.NodeNext,
    target: ts.ScriptTarget.ES2023,
    lib: ['lib.es2023.d.ts', 'lib.esnext.disposable.d.ts', 'lib.dom.d.ts'],
    types: ['node'],
    typeRoots: [`${ROOT}node_modules/@types`],
  };
  const host = ts.createCompilerHost(options);
  const { readFile, fileExists } = host;
  host.readFile = (path) => files.get(path) ?? readFile(path);
  host.fileExists = (path) => files.has(path) || fileExists(path);
  const program = ts.createProgram([...files.keys()], options, host);
  return [...files.keys()].map((path) =>
    ts
      .getPreEmitDiagnostics(program, program.getSourceFile(path))
      .map(({ messageText }) => ts.flattenDiagnosticMessageText(messageText, '\n'))
      .join('\n'),
  );
}
