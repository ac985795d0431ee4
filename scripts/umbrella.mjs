// Gathers the built packages under dist/, so that the root package installs as one: `drumhead/core` and so on.
import { chmodSync, cpSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';

// The compiler copies no assets.
cpSync('packages/server/src/proto', 'packages/server/dist/proto', { recursive: true });

rmSync('dist', { recursive: true, force: true });
for (const name of readdirSync('packages')) cpSync(`packages/${name}/dist`, `dist/${name}`, { recursive: true });

const modules = readdirSync('dist', { recursive: true }).filter((file) => /\.(js|d\.ts)$/.test(file));
for (const path of modules.map((file) => `dist/${file}`)) {
  writeFileSync(path, readFileSync(path, 'utf8').replace(/(['"])@drumhead\//g, '$1drumhead/'));
}
chmodSync('dist/cli/bin.js', 0o755);
