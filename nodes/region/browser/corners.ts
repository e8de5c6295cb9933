import { isRecord } from '../../../lib/input/fields';

/** A corner as typed. One that is not two numbers is kept, so that the error can name it and nothing is lost. */
export interface TypedCorner {
  x: number | string;
  y: number | string;
}

export function cornersToText(saved: unknown): string {
  if (!Array.isArray(saved)) return typeof saved === 'string' ? saved : '';
  return saved
    .map((corner: unknown) =>
      isRecord(corner) ? [corner.x, corner.y].filter((part) => part !== '').join(', ') : '',
    )
    .join('\n');
}

function cornerOf(line: string): TypedCorner {
  // Columns from a spreadsheet come with tabs or semicolons, and then a comma is a decimal one.
  const parts = /[;\t]/.test(line)
    ? line.split(/[;\t]+/).map((part) => part.replace(',', '.'))
    : line.split(/\s*,\s*|\s+/);
  const [x, y] = parts.map((part) => part.trim().replace('−', '-') || NaN).map(Number);
  return parts.length === 2 && Number.isFinite(x) && Number.isFinite(y) ? { x, y } : { x: line, y: '' };
}

/** A line for each corner. JSON and a variable stay text, which the runtime reads too. */
export function textToCorners(text: string): TypedCorner[] | string {
  if (/^\s*[[$]/.test(text)) return text.trim();
  return text
    .split('\n')
    .map((line) => line.trim())
    .filter(Boolean)
    .map(cornerOf);
}
