import type { Snapshot } from '../../../lib/view/types';

const INTERVAL_MS = 125;
const RETRY_MS = 1000;
const TIMEOUT_MS = 1500;

/** Why there is no snapshot. Each is a key under `view` in the locale file. */
export type Gap = 'notDeployed' | 'forbidden' | 'unreachable';

/**
 * Asks for a sensor's snapshots, one request at a time, for as long as `sensorId` gives an ID. jQuery carries
 * the editor's login. Returns the function that stops it.
 */
export function pollView(
  sensorId: () => string | null,
  receive: (snapshot: Snapshot | Gap) => void,
): () => void {
  let stopped = false;
  const poll = (): void => {
    if (stopped) return;
    const id = document.hidden ? null : sensorId();
    if (id === null) return void setTimeout(poll, 2 * INTERVAL_MS);
    const settle = (outcome: Snapshot | Gap): void => {
      if (!stopped && sensorId() === id) receive(outcome);
      setTimeout(poll, typeof outcome === 'string' ? RETRY_MS : INTERVAL_MS);
    };
    void $.ajax({
      url: `adar/sensors/${encodeURIComponent(id)}/view`,
      dataType: 'json',
      timeout: TIMEOUT_MS,
      success: (snapshot: Snapshot | null) => settle(snapshot ?? 'notDeployed'),
      error: ({ status }) => settle(status === 401 || status === 403 ? 'forbidden' : 'unreachable'),
    });
  };
  poll();
  return () => {
    stopped = true;
  };
}
