/**
 * A number that one keeps up to date and others read: `sheet[slot]`. Cells share sheets, so that a reader of a
 * hundred need not fetch an object for each from memory.
 */
export interface Cell {
  readonly sheet: Float64Array;
  readonly slot: number;
}

/** Its NaN fails every comparison. */
export const EMPTY_CELL: Cell = { sheet: Float64Array.of(NaN), slot: 0 };

const SHEET_SLOTS = 256;
let sheet = new Float64Array(SHEET_SLOTS);
let used = 0;

/** No slot is given twice. A sheet is collected with the last of its cells. */
export function newCell(value: number): Cell {
  if (used === SHEET_SLOTS) {
    sheet = new Float64Array(SHEET_SLOTS);
    used = 0;
  }
  sheet[used] = value;
  return { sheet, slot: used++ };
}

/** A list of cells. */
export class Cells {
  private readonly sheets: Float64Array[] = [];
  private readonly slots: number[] = [];

  set(index: number, { sheet, slot }: Cell): void {
    this.sheets[index] = sheet;
    this.slots[index] = slot;
  }

  valueAt(index: number): number {
    return this.sheets[index][this.slots[index]];
  }
}
