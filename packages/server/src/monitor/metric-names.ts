// Every metric of the two services. A label takes only the values that are listed here, so its series are bounded.

export type ServiceKind = 'serve' | 'worker';

export interface MetricDefinition {
  readonly of: ServiceKind;
  readonly help: string;
  readonly outcomes?: readonly string[];
}

/** Each is exposed as `drumhead_<name>`. */
export const GAUGES = {
  records: { of: 'serve', help: 'Records that are running.' },
  sounds: { of: 'serve', help: 'Sounds that are loading, playing or paused.' },
  uploads_pending: { of: 'serve', help: 'Finished records that are not in the bucket yet.' },
  jobs: { of: 'worker', help: 'Jobs that are being rendered.' },
} as const satisfies Record<string, MetricDefinition>;

/** Each is exposed as `drumhead_<name>_total`, with the label `outcome` if it has outcomes. */
export const COUNTERS = {
  records_ended: { of: 'serve', help: 'Records that have ended.', outcomes: ['finished', 'failed'] },
  sounds_failed: { of: 'serve', help: 'Sounds that could not be loaded, or failed while they played.' },
  refusals: { of: 'serve', help: 'Calls and events that were refused.' },
  underruns: { of: 'serve', help: 'Times that silence was put into a record because a sound was late.' },
  underrun_seconds: { of: 'serve', help: 'The length of that silence.' },
  recorded_bytes: { of: 'serve', help: 'The size of the records that were finished.' },
  fetched_bytes: { of: 'serve', help: 'Bytes of assets that were downloaded.' },
  uploaded_bytes: { of: 'serve', help: 'The size of the records that were uploaded.' },
  uploads: { of: 'serve', help: 'Attempts to upload a record.', outcomes: ['done', 'failed'] },
  jobs_ended: { of: 'worker', help: 'Attempts at a job that have ended.', outcomes: ['done', 'failed', 'returned'] },
} as const satisfies Record<string, MetricDefinition>;

export type GaugeName = keyof typeof GAUGES;

/** A counter's name, followed by one of its outcomes if it has any: `underruns`, or `uploads.failed`. */
export type CounterName = {
  [Name in keyof typeof COUNTERS]: (typeof COUNTERS)[Name] extends { outcomes: readonly (infer Outcome)[] }
    ? `${Name}.${Outcome & string}`
    : Name;
}[keyof typeof COUNTERS];
