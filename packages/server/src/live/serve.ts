import { readServeOptions, type ServeOptions } from './options.js';

/** A service that is listening. */
export interface Service {
  readonly port: number;
  /** Finishes and uploads every record, and then stops listening. */
  close(): Promise<void>;
}

/** Starts the gRPC service that makes live recordings. */
export async function serve(options: ServeOptions): Promise<Service> {
  const settings = readServeOptions(options);
  return (await import('./grpc-server.js')).startServer(settings);
}
