// The metrics of one service, and the HTTP server from which Prometheus reads them.

import { once } from 'node:events';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { Counter, Gauge, Histogram, Registry } from 'prom-client';
import { refusal } from '../errors.js';
import { watchEventLoop } from './event-loop.js';
import {
  COUNTERS,
  type CounterName,
  GAUGES,
  type GaugeName,
  type MetricDefinition,
  type ServiceKind,
} from './metric-names.js';

export class Metrics {
  /** Not prom-client's global one, as two services may run in one process. */
  readonly #registry = new Registry();
  readonly #counters = new Map<string, { inc(amount: number): void }>();
  readonly #readers = new Map<string, () => number>();
  readonly #delays: Histogram<'thread'>;
  readonly #server = createServer((request, response) => void this.#answer(request, response));
  #stopWatching = () => {};

  constructor(kind: ServiceKind) {
    const registers = [this.#registry];
    const own = (table: Record<string, MetricDefinition>) => Object.entries(table).filter(([, { of }]) => of === kind);
    const addGauge = (name: string, help: string, read: () => number) => {
      const gauge: Gauge = new Gauge({ name, help, registers, collect: () => gauge.set(read()) });
    };
    for (const [name, { help }] of own(GAUGES))
      addGauge(`drumhead_${name}`, help, () => this.#readers.get(name)?.() ?? 0);
    addGauge('process_resident_memory_bytes', 'The memory of the whole process.', process.memoryUsage.rss);
    for (const [name, { help, outcomes }] of own(COUNTERS)) {
      const labelNames = outcomes ? ['outcome'] : [];
      const counter = new Counter({ name: `drumhead_${name}_total`, help, labelNames, registers });
      if (!outcomes) this.#counters.set(name, counter);
      for (const outcome of outcomes ?? []) this.#counters.set(`${name}.${outcome}`, counter.labels(outcome));
    }
    // A series that starts at 0 lets Prometheus see its first increase.
    for (const counter of this.#counters.values()) counter.inc(0);
    this.#delays = new Histogram({
      name: 'drumhead_event_loop_delay_seconds',
      help: 'The longest that an event loop was late in each second.',
      labelNames: ['thread'],
      buckets: [0.005, 0.01, 0.02, 0.05, 0.1, 0.25, 1, 5],
      registers,
    });
    this.#delays.zero({ thread: 'main' });
  }

  /** Resolves to the port. */
  async listen(host: string, port: number): Promise<number> {
    await once(this.#server.listen(port, host.replace(/^\[(.*)\]$/, '$1')), 'listening').catch(({ code }) => {
      const problem = `Cannot listen for metrics on ${host}:${port} (${code}).`;
      throw refusal('CANNOT_LISTEN', problem, 'Choose another port or host.');
    });
    this.#stopWatching = watchEventLoop((seconds) => this.observeDelay('main', seconds));
    return (this.#server.address() as AddressInfo).port;
  }

  count(name: CounterName, amount: number): void {
    if (amount > 0 && amount < Infinity) this.#counters.get(name)?.inc(amount);
  }

  gauge(name: GaugeName, read: () => number): void {
    this.#readers.set(name, read);
  }

  observeDelay(thread: 'main' | 'records', seconds: number): void {
    this.#delays.observe({ thread }, seconds);
  }

  async close(): Promise<void> {
    this.#stopWatching();
    await new Promise((resolve) => this.#server.close(resolve).closeAllConnections());
  }

  async #answer({ url = '' }: IncomingMessage, response: ServerResponse): Promise<void> {
    if (url.split('?')[0] !== '/metrics') return void response.writeHead(404).end('The metrics are at /metrics.\n');
    await this.#registry.metrics().then(
      (text) => response.writeHead(200, { 'content-type': this.#registry.contentType }).end(text),
      () => response.writeHead(500).end(),
    );
  }
}
