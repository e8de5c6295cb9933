/** Holds the process up now and then, as a busy machine does, but too briefly to earn a test its second try. */
const { holdUp, STALL_MS } = require('./stalls');

const MEAN_PAUSE_MS = 500;
// Taken now, since some tests simulate time or chance.
const later = setTimeout;
const { random } = Math;

function hiccup() {
  holdUp(STALL_MS * (0.4 + 0.45 * random()));
  later(hiccup, MEAN_PAUSE_MS * (0.2 + 1.6 * random())).unref();
}

later(hiccup, MEAN_PAUSE_MS * random()).unref();
