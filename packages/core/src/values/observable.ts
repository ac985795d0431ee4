import type { Observable, Subscriber, TeardownLogic } from 'rxjs';
// The whole of rxjs takes longer to load than a short render takes to run. This one module is all that we need.
import { Observable as BareObservable } from 'rxjs/internal/Observable';

export function createObservable<Value>(
  subscribe: (subscriber: Subscriber<Value>) => TeardownLogic,
): Observable<Value> {
  return new BareObservable(subscribe);
}
