// What the service and its client share of gRPC.

import { fileURLToPath } from 'node:url';
import { logVerbosity, setLogVerbosity } from '@grpc/grpc-js';
import { load, type PackageDefinition } from '@grpc/proto-loader';

const PROTOS = ['events', 'live-audio-mixer', 'drumhead'].map((name) =>
  fileURLToPath(new URL(`../proto/${name}.proto`, import.meta.url)),
);

/** Loads our services, and those of any other files. */
export function loadServices(...otherFiles: string[]): Promise<PackageDefinition> {
  // It prints what it also reports to us, unless its own variable asks for that.
  if (!process.env.GRPC_VERBOSITY) setLogVerbosity(logVerbosity.NONE);
  return load([...PROTOS, ...otherFiles], { keepCase: true, longs: Number, enums: String, defaults: true });
}

export const addressOf = (host: string, port: number): string =>
  `${host.includes(':') && !host.startsWith('[') ? `[${host}]` : host}:${port}`;
