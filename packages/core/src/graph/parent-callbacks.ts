import type { Call } from '../values/callbacks.js';
import type { ParentReport } from '../values/reports.js';

/** The callback by which a parent is told of a report. */
export function callFor(report: ParentReport): Call {
  switch (report.type) {
    case 'notification':
      return ['handleChildNotification', report.notification, report.child];
    case 'childSetupCompleted':
      return ['handleChildSetupCompleted', report.child];
    case 'childPlaying':
      return ['handleChildPlaying', report.child];
    case 'startOfStream':
      return ['handleElementStartOfStream', report.child, report.pad];
    case 'endOfStream':
      return ['handleElementEndOfStream', report.child, report.pad, { reason: report.reason }];
    case 'childPadRemoved':
      return ['handleChildPadRemoved', report.child, report.pad];
    case 'childTerminated': {
      const { type: _, child, ...exit } = report;
      return ['handleChildTerminated', child, exit];
    }
    case 'crashGroupDown': {
      const { type: _, group, ...details } = report;
      return ['handleCrashGroupDown', group, details];
    }
  }
}
