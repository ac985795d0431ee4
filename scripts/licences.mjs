// Writes docs/licences.md from the installed dependencies of the root package.
// node scripts/licences.mjs [--check]
import { execFileSync } from 'node:child_process';
import { keepUpToDate } from './generated.mjs';
import { PNPM, packages, ROOT, readJson } from './workspace.mjs';

/** A package declares its own licence, and not that of a C library which is compiled into it. */
const COMPILED_IN = {
  '@libav.js/variant-default': 'FFmpeg (**LGPL-2.1-or-later**); libopus (BSD-3-Clause)',
  '@ricky0123/vad-web': 'the Silero VAD model (MIT)',
  'mpg123-decoder': 'mpg123 (**LGPL-2.1**)',
  naudiodon: 'PortAudio (MIT)',
  'opus-encdec': 'libopus and the Speex resampler (BSD-3-Clause)',
  opusscript: 'libopus (BSD-3-Clause)',
  'wasm-media-encoders': 'LAME (**LGPL-2.0-or-later**); libvorbis and libogg (BSD-3-Clause)',
};

const listing = execFileSync('npx', [...PNPM, '--filter', 'drumhead', 'licenses', 'list', '--prod', '--json'], {
  cwd: ROOT,
  encoding: 'utf8',
});
const installed = Object.values(JSON.parse(listing))
  .flat()
  // The binaries for one platform would make the page depend on where it is written.
  .filter(({ paths }) => !readJson(`${paths[0]}/package.json`).cpu)
  .sort((a, b) => (a.name < b.name ? -1 : 1));

const usersOf = (dependency) =>
  packages.flatMap(({ name, manifest }) => {
    if (dependency in { ...manifest.dependencies, ...manifest.optionalDependencies }) return [name];
    return dependency in { ...manifest.peerDependencies } ? [`${name} (optional peer)`] : [];
  });

const table = (heads, rows) =>
  [heads, heads.map(() => '---'), ...rows].map((row) => `| ${row.join(' | ')} |`).join('\n');
const marked = (licence) => (licence.includes('GPL') ? `**${licence}**` : licence);

const direct = installed
  .filter(({ name }) => usersOf(name).length > 0)
  .map(({ name, license }) => [`\`${name}\``, marked(license), usersOf(name).join(', '), COMPILED_IN[name] ?? '']);

const others = installed.filter(({ name }) => usersOf(name).length === 0);
const indirect = [...new Set(others.map(({ license }) => license))]
  .sort()
  .map((licence) => [
    marked(licence),
    others.flatMap(({ name, license }) => (license === licence ? [`\`${name}\``] : [])).join(', '),
  ]);

const page = `# Licences

Drumhead is under the MIT licence, and its packages hold no code of others. This page lists what is installed with
them, under the licence that each package declares. \`npm run licences\` writes it.

Copyleft licences are in bold. They matter if you ship a bundle or an image that holds those packages, each of which is
loaded only when its format is read or written.

An optional peer, and whatever only it depends on, is installed only if you ask for it.

## Direct dependencies

${table(['Package', 'Licence', 'Used by', 'Compiled into it'], direct)}

## Their dependencies

${table(['Licence', 'Packages'], indirect)}

Prebuilt binaries for a single platform are left out.
`;
keepUpToDate('docs/licences.md', page, 'npm run licences');
