/** A codec's memory has a limit and never shrinks, so one instance takes only so many encoders at a time. */
const USERS_PER_INSTANCE = 32;

/** The use of an instance by one encoder. */
export interface Share<Instance> {
  readonly instance: Instance;
  release(): void;
}

/** Lets encoders share instances of a WebAssembly module. The newest instance is kept for those that come later. */
export function sharedInstances<Instance>(instantiate: () => Instance): () => Share<Instance> {
  let newest: { readonly instance: Instance; users: number } | undefined;
  return () => {
    if (!newest || newest.users >= USERS_PER_INSTANCE) newest = { instance: instantiate(), users: 0 };
    const shared = newest;
    shared.users++;
    return { instance: shared.instance, release: () => void shared.users-- };
  };
}
