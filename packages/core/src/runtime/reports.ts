import type { ParentReport } from '../inspect/events.js';
import type { ParentActor } from './parent-actor.js';

/** Runs the parent's callback for a report, and `then` once that has finished. */
export function deliver(actor: ParentActor, report: ParentReport, then: () => void): void {
  const [name, invoke] = callbackFor(actor, report);
  actor.call(name, invoke, then);
}

function callbackFor({ component: parent }: ParentActor, report: ParentReport): [name: string, invoke: () => unknown] {
  switch (report.type) {
    case 'notification':
      return ['handleChildNotification', () => parent.handleChildNotification?.(report.notification, report.child)];
    case 'childSetupCompleted':
      return ['handleChildSetupCompleted', () => parent.handleChildSetupCompleted?.(report.child)];
    case 'childPlaying':
      return ['handleChildPlaying', () => parent.handleChildPlaying?.(report.child)];
    case 'startOfStream':
      return ['handleElementStartOfStream', () => parent.handleElementStartOfStream?.(report.child, report.pad)];
    case 'endOfStream': {
      const { child, pad, reason } = report;
      return ['handleElementEndOfStream', () => parent.handleElementEndOfStream?.(child, pad, { reason })];
    }
    case 'childPadRemoved':
      return ['handleChildPadRemoved', () => parent.handleChildPadRemoved?.(report.child, report.pad)];
    case 'childTerminated': {
      const { type: _, child, ...exit } = report;
      return ['handleChildTerminated', () => parent.handleChildTerminated?.(child, exit)];
    }
    case 'crashGroupDown': {
      const { type: _, group, ...details } = report;
      return ['handleCrashGroupDown', () => parent.handleCrashGroupDown?.(group, details)];
    }
  }
}
