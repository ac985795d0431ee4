import { type OptionsOf, option } from '@drumhead/core';
import { refusal } from '../errors.js';
import type { LogEntry, LogFields, ServiceLogger } from './log.js';
import type { CounterName, GaugeName, ServiceKind } from './metric-names.js';
import type { Metrics } from './metrics.js';
import { redactMessage, redactValue } from './redact.js';

/** The options for the log and the metrics, which both services take. */
export interface MonitorOptions {
  /** By default nothing is logged. */
  readonly logger?: ServiceLogger | undefined;
  /** Serves Prometheus metrics at `/metrics` on this port. With 0 the system chooses one. By default there are none. */
  readonly metricsPort?: number | undefined;
  /** Where to serve them. By default 127.0.0.1. Anyone who can reach it can read them. */
  readonly metricsHost?: string | undefined;
}

export const monitorRules = {
  logger: option
    .custom<ServiceLogger>('an object with info and warn', (value) =>
      ['info', 'warn'].every((key) => typeof Object(value)[key] === 'function'),
    )
    .default({ info() {}, warn() {} }),
  metricsPort: option.integer({ min: 0, max: 65_535 }).optional(),
  metricsHost: option.custom<string>('an address', (host) => typeof host === 'string' && host !== '').optional(),
};

/** The log and the metrics of one service. Every line passes through here, and loses its secrets on the way. */
export class Monitor {
  readonly #logger: ServiceLogger;
  readonly #secrets: readonly string[];
  #metrics: Metrics | undefined;
  #metricsPort: number | undefined;

  /** A monitor without metrics. `secrets` are the tokens and passwords that the service holds. */
  constructor(logger: ServiceLogger, secrets: readonly (string | undefined)[] = []) {
    this.#logger = logger;
    this.#secrets = secrets.filter((secret) => secret !== undefined);
  }

  /** A monitor that also serves metrics, if the settings give it a port. */
  static async open(
    kind: ServiceKind,
    { logger, metricsPort, metricsHost }: OptionsOf<typeof monitorRules>,
    secrets: readonly (string | undefined)[],
  ): Promise<Monitor> {
    const monitor = new Monitor(logger, secrets);
    if (metricsPort === undefined) {
      if (metricsHost === undefined) return monitor;
      throw refusal('INVALID_OPTION', 'The metrics have a host but no port.', 'Give them one with --metrics-port.');
    }
    const host = metricsHost ?? '127.0.0.1';
    monitor.#metrics = new (await import('./metrics.js')).Metrics(kind);
    const port = await monitor.#metrics.listen(host, metricsPort);
    monitor.#metricsPort = port;
    monitor.info('metrics.started', `Serving metrics on ${host}:${port}`, { host, port });
    return monitor;
  }

  get metricsPort(): number | undefined {
    return this.#metricsPort;
  }

  info(event: string, message: string, fields: LogFields = {}): void {
    this.log({ level: 'info', event, message, fields });
  }

  warn(event: string, message: string, fields: LogFields = {}): void {
    this.log({ level: 'warn', event, message, fields });
  }

  /** An entry is plain data, so another thread can send it here. */
  log({ level, event, ...entry }: LogEntry): void {
    const message = redactMessage(entry.message, this.#secrets);
    const fields = Object.fromEntries(
      Object.entries(entry.fields).map(([name, value]) => [
        name,
        typeof value === 'string' ? redactValue(value, this.#secrets) : value,
      ]),
    );
    if (this.#logger.logEntry) this.#logger.logEntry({ level, event, message, fields });
    else this.#logger[level](message);
  }

  count(name: CounterName, amount = 1): void {
    this.#metrics?.count(name, amount);
  }

  /** `read` is called whenever the metrics are asked for. */
  gauge(name: GaugeName, read: () => number): void {
    this.#metrics?.gauge(name, read);
  }

  /** Takes what `watchEventLoop` reports on a thread that runs records. The main thread is watched already. */
  observeThreadDelay(seconds: number): void {
    this.#metrics?.observeDelay('records', seconds);
  }

  /** Stops serving metrics. Lines can still be logged. */
  async close(): Promise<void> {
    await this.#metrics?.close();
  }
}
