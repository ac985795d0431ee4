import { existsSync, realpathSync } from 'node:fs';
import { createRequire } from 'node:module';
import { expect, test } from 'vitest';
import { packages, readJson } from '../scripts/workspace.mjs';

/** Clients of gRPC, Redis and S3, the queue, and the service's log and metrics. */
const FOR_SERVICES = /grpc|bullmq|redis|valkey|aws|smithy|minio|(^|\W)s3|pino|prom-client|^@drumhead\/(server|cli)$/;

/** The names of all that installing the package in this folder brings, at any depth. */
function installedWith(folder, names = new Set(), visited = new Set()) {
  if (visited.has(folder)) return names;
  visited.add(folder);
  const { dependencies, optionalDependencies, peerDependencies, peerDependenciesMeta } = readJson(
    `${folder}/package.json`,
  );
  const peers = Object.keys({ ...peerDependencies }).filter((name) => !peerDependenciesMeta?.[name]?.optional);
  for (const name of [...Object.keys({ ...dependencies, ...optionalDependencies }), ...peers]) {
    names.add(name);
    const places = createRequire(`${folder}/`).resolve.paths(`${name}/`);
    const found = places.map((place) => `${place}/${name}`).find((path) => existsSync(`${path}/package.json`));
    if (found) installedWith(realpathSync(found), names, visited);
    else expect(Object.keys({ ...optionalDependencies })).toContain(name);
  }
  return names;
}

const forServicesIn = (name) =>
  [...installedWith(packages.find((each) => each.name === name).folder)].filter((each) => FOR_SERVICES.test(each));

test.each(['core', 'elements', 'testing'])('@drumhead/%s installs nothing that only the service needs', (name) => {
  expect(forServicesIn(name)).toEqual([]);
});

test('the command does, which is seen through its dependencies and theirs', () => {
  expect(forServicesIn('cli')).toEqual(expect.arrayContaining(['@grpc/grpc-js', 'bullmq', 'aws4', 'redis-errors']));
});
