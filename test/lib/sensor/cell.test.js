const assert = require('node:assert/strict');
const { Cells, newCell } = require('../../../dist/lib/sensor/cell');

describe('cells', () => {
  it('each keep their own number, over many sheets', () => {
    const numbers = Array.from({ length: 2000 }, (_, i) => i + 0.5);
    const cells = new Cells();
    numbers.forEach((number, i) => cells.set(i, newCell(number)));
    assert.deepEqual(
      numbers.map((_, i) => cells.valueAt(i)),
      numbers,
    );
  });
});
