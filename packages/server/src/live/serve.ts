import { Monitor } from '../monitor/monitor.js';
import { readServeOptions, type ServeOptions } from './options.js';

/** A service that is listening. */
export interface Service {
  readonly port: number;
  /** The port of its metrics, if it serves any. */
  readonly metricsPort?: number | undefined;
  /** Finishes and uploads every record, and then stops listening. */
  close(): Promise<void>;
}

/** Starts the gRPC service that makes live recordings. */
export async function serve(options: ServeOptions): Promise<Service> {
  const settings = readServeOptions(options);
  const { startServer } = await import('./grpc-server.js');
  const { token, upload } = settings;
  const monitor = await Monitor.open('serve', settings, [token, upload?.secretKey, upload?.sessionToken]);
  try {
    const { port, close } = await startServer({ ...settings, monitor });
    return { port, metricsPort: monitor.metricsPort, close: () => close().finally(() => monitor.close()) };
  } catch (error) {
    await monitor.close();
    throw error;
  }
}
