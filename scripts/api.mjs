// Writes a report of everything that each entry point promises to api/, from the built declarations.
// node scripts/api.mjs [--check]
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { CompilerState, Extractor, ExtractorConfig } from '@microsoft/api-extractor';
import { keepUpToDate } from './generated.mjs';
import { packages } from './workspace.mjs';

const scratch = mkdtempSync(`${tmpdir()}/drumhead-api-`);
process.on('exit', () => rmSync(scratch, { recursive: true }));

const configFor = (folder, declarations, name) =>
  ExtractorConfig.prepare({
    packageJsonFullPath: `${folder}/package.json`,
    configObject: {
      projectFolder: folder,
      mainEntryPointFilePath: declarations,
      newlineKind: 'lf',
      // Without the `paths` of our tsconfig, which lead to sources where declarations are needed.
      compiler: {
        overrideTsconfig: {
          compilerOptions: { module: 'nodenext', target: 'esnext', strict: true, skipLibCheck: true, types: ['node'] },
          files: [declarations],
        },
      },
      apiReport: {
        enabled: true,
        reportFileName: name,
        reportFolder: scratch,
        reportTempFolder: `${scratch}/new`,
        // A type that is not exported is still a promise if an export is made of it.
        includeForgottenExports: true,
      },
      messages: { compilerMessageReporting: { default: { logLevel: 'error' } } },
    },
  });

for (const { folder, entries } of packages.filter(({ entries }) => entries.length > 0)) {
  const files = entries.map(({ module }) => `${folder}/build/${module}.d.ts`);
  const names = entries.map(({ id }) => id.replace('/', '-'));
  const configs = files.map((file, index) => configFor(folder, file, names[index]));
  const compilerState = CompilerState.create(configs[0], { additionalEntryPoints: files });
  for (const [index, config] of configs.entries()) {
    const messageCallback = (message) => {
      message.handled = message.logLevel !== 'error';
    };
    const { errorCount } = Extractor.invoke(config, { compilerState, localBuild: true, messageCallback });
    if (errorCount > 0) throw new Error(`The declarations of ${names[index]} have errors.`);
    const report = `${names[index]}.api.md`;
    keepUpToDate(`api/${report}`, readFileSync(`${scratch}/${report}`, 'utf8'), 'npm run api');
  }
}
