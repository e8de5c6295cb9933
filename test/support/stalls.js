/**
 * A busy machine can hold a test up for so long that its sensor is rightly stale. Such a test gets one more try.
 * A test that fails while its process ran freely gets none.
 */
const STALL_MS = 250;
// Taken now, since some tests simulate time.
const now = performance.now.bind(performance);
let ranAt = now();
let stalled = false;

function look() {
  stalled ||= now() - ranAt > STALL_MS;
  ranAt = now();
}

setInterval(look, 20).unref();

function watchStalls(test) {
  ranAt = now();
  stalled = false;
  // Mocha asks as the test fails, which may be before the interval has run again.
  test.retries = () => (look(), stalled ? 1 : 0);
  if (test.currentRetry() > 0) console.warn(`Held up by a stall, and tried again: ${test.fullTitle()}`);
}

function holdUp(ms) {
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, ms);
}

/** Runs what is meant to hold the process up. */
function planned(stall) {
  look();
  stall();
  ranAt = now();
}

module.exports = { holdUp, planned, STALL_MS, watchStalls };
