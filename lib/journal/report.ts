/** Adds a journal's history up. It works in short turns, since alarms share the event loop. */
import { setImmediate as nextTurn } from 'node:timers/promises';
import { invalid } from '../errors';
import type { Calendar } from './calendar';
import { type Entry, episodeOf } from './format';
import { fits, type Query } from './question';
import { type History, Scan } from './scan';
import { Tally } from './tally';
import { ENTRY_CELL_METRES, type EntryCell, type Report } from './types';

const MAX_EPISODES = 1000;
const MAX_PERIODS = 25_000;
/** Periods times signals. That is about 60 MB as objects. */
const MAX_TOTALS = 1_000_000;
const TURN_MS = 2;

/** Calls `step` for each item, and lets others run now and then. */
async function inTurns<T>(items: Iterable<T>, step: (item: T) => void): Promise<void> {
  let since = performance.now();
  for (const item of items) {
    step(item);
    if (performance.now() - since < TURN_MS) continue;
    await nextTurn();
    since = performance.now();
  }
}

async function edgesOf(query: Query, calendar: Calendar, shifts: string, signals: number): Promise<number[]> {
  const { from, to, by } = query;
  const most = Math.min(MAX_PERIODS, Math.floor(MAX_TOTALS / signals));
  const edges = [from];
  await inTurns(calendar.boundaries(by, shifts, from, to), (at) => {
    if (edges.push(at) > most)
      throw invalid(
        `the report would have more than ${most} periods. Ask for a shorter time${by === 'day' ? '' : ', or by day'}.`,
      );
  });
  return to > from ? [...edges, to] : edges;
}

/** An episode that a crash cut as it began has no length, and shares its start with the gap that follows. */
function newestFirst(a: Entry, b: Entry): number {
  if (a.startedAt !== b.startedAt) return b.startedAt - a.startedAt;
  if (a.signal !== b.signal) return a.signal < b.signal ? -1 : 1;
  return b.durationMs - a.durationMs;
}

/** Keeps the newest episodes of any number. */
class Newest {
  count = 0;
  private kept: Entry[] = [];
  private oldest = -Infinity;

  add(entry: Entry): void {
    this.count++;
    if (entry.startedAt >= this.oldest && this.kept.push(entry) >= 3 * MAX_EPISODES)
      this.oldest = this.list()[MAX_EPISODES - 1].startedAt;
  }

  list(): Entry[] {
    this.kept.sort(newestFirst);
    return (this.kept = this.kept.slice(0, MAX_EPISODES));
  }
}

function countEntry(cells: Map<string, EntryCell>, { signal, entry }: Entry): void {
  if (!entry) return;
  const [x, y] = [entry.x, entry.y].map(
    (metres) => Math.round((Math.floor(metres / ENTRY_CELL_METRES) + 0.5) * ENTRY_CELL_METRES * 1000) / 1000,
  );
  const key = `${x} ${y} ${signal}`;
  const cell = cells.get(key);
  if (cell) cell.count++;
  else cells.set(key, { signal, x, y, count: 1 });
}

export async function makeReport(
  history: History,
  query: Query,
  { calendar, shifts }: { calendar: Calendar; shifts: string },
  cancel?: AbortSignal,
): Promise<Report> {
  const { from, to, details } = query;
  const scan = new Scan(history, query, cancel);
  const edges = await edgesOf(query, calendar, shifts, scan.signals.size);
  const bySignal = new Map<string, Tally>();
  const tallyOf = (signal: string): Tally =>
    bySignal.get(signal) ?? bySignal.set(signal, new Tally(signal, edges)).get(signal)!;
  const newest = new Newest();
  const cells = new Map<string, EntryCell>();
  for await (const batch of scan.batches()) {
    for (const entry of batch) {
      tallyOf(entry.signal).add(entry);
      if (!fits(query, entry)) continue;
      newest.add(entry);
      if (details && entry.startedAt >= from && !entry.sameStop) countEntry(cells, entry);
    }
  }
  const tallies = [...scan.signals].map(tallyOf);
  const episodes = newest.list().map(episodeOf);
  const report: Report = {
    from,
    to,
    totals: [],
    periods: [],
    episodes,
    more: newest.count - episodes.length,
  };
  if (details) {
    const { timeZone } = calendar;
    const [{ now }, { watchedFrom }] = [history, scan];
    report.details = {
      timeZone,
      now,
      watchedFrom,
      blind: [],
      blindByPeriod: [],
      entries: [...cells.values()],
    };
  }
  await inTurns(tallies, (tally) => {
    tally.settle(Infinity);
    report.totals.push(tally.total());
    report.details?.blind.push(...tally.blindTimes());
  });
  await inTurns(edges.slice(1).keys(), (i) => {
    report.periods.push({ from: edges[i], to: edges[i + 1], totals: tallies.map((tally) => tally.total(i)) });
    report.details?.blindByPeriod.push(tallies.flatMap((tally) => tally.blindTimes(i)));
  });
  return report;
}
