/** A request costs up to a millisecond or two, while the code is cold. */
const LEAST_PER_TURN = 4;
/** Where other work makes the turns long, dead sensors' polls must not pile up before those that matter. */
const PER_MS = 0.25;

const waiting: (() => void)[] = [];
let room = LEAST_PER_TURN;
let turnBegan: number | null = null;

function nextTurn(): void {
  const earned = waiting.length > 0 ? Math.floor((performance.now() - turnBegan!) * PER_MS) : 0;
  room = Math.max(LEAST_PER_TURN, earned);
  turnBegan = null;
  for (const task of waiting.splice(0, room)) inTurn(task);
}

/**
 * Starts a link's requests, a few in each turn of the event loop. When hundreds of sensors connect at once, the
 * frames of those that are up must still be read in time, or they go stale and ask again.
 */
export function inTurn(task: () => void): void {
  if (room === 0) return void waiting.push(task);
  room--;
  if (turnBegan === null) {
    turnBegan = performance.now();
    setImmediate(nextTurn);
  }
  task();
}
