/** Whether a process has this id. Signal 0 only asks, and a process that is not ours to signal counts as running. */
export function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return Object(error).code !== 'ESRCH';
  }
}
