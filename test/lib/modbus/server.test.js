const assert = require('node:assert/strict');
const { setImmediate: turn } = require('node:timers/promises');
const { SignalImage } = require('../../../dist/lib/modbus/image');
const { answer, requestSize } = require('../../../dist/lib/modbus/requests');
const { ModbusServer } = require('../../../dist/lib/modbus/server');
const { Board } = require('../../../dist/lib/signals/board');
const { modbusClient, request } = require('../../support/modbus');
const { bytes, check, fc, mutationsOf } = require('../../support/properties');
const { defer, sleep, until } = require('../../support/scope');

const range = (start, count) => Array.from({ length: count }, (_, i) => start + i);
const MEMORY = {
  bitCount: 2100,
  registerCount: 300,
  bits: (...args) => range(...args).map((i) => i % 3 === 0),
  registers: range,
};

async function serving(memory = MEMORY, idleMs) {
  const counts = [0];
  const server = new ModbusServer(memory, (count) => counts.push(count), idleMs);
  defer(() => server.close());
  return { port: await server.listen('127.0.0.1', 0), counts };
}

describe('Modbus requests', () => {
  it("answers the specification's example of a bit read", () => {
    const states = '1011001111010110101';
    const memory = {
      bitCount: 38,
      bits: (start, count) => range(start - 19, count).map((i) => states[i] === '1'),
    };
    assert.equal(answer(request(1, 19, 19, 0x1234, 255), memory).toString('hex'), '123400000006ff0103cd6b05');
  });

  it('gives the data, or the right exception, for any function, address and count [property]', () => {
    const near = fc.oneof(fc.nat(65535), fc.nat(310), fc.integer({ min: 1990, max: 2110 }));
    return check(
      fc.property(
        fc.oneof(fc.nat(5), fc.nat(255)),
        near,
        near,
        fc.nat(65535),
        fc.nat(255),
        (code, start, count, id, unit) => {
          const reply = answer(request(code, start, count, id, unit), MEMORY);
          assert.deepEqual([reply.readUInt16BE(0), reply[6], requestSize(reply)], [id, unit, reply.length]);
          const [most, size] = code <= 2 ? [2000, 2100] : [125, 300];
          const exception =
            code < 1 || code > 4 ? 1 : count < 1 || count > most ? 3 : start + count > size ? 2 : 0;
          if (exception) return assert.deepEqual([...reply.subarray(7)], [code | 0x80, exception]);
          const read = (i) =>
            code <= 2 ? Boolean(reply[9 + (i >> 3)] & (1 << (i & 7))) : reply.readUInt16BE(9 + 2 * i);
          assert.deepEqual(range(0, count).map(read), MEMORY[code <= 2 ? 'bits' : 'registers'](start, count));
        },
      ),
      3000,
    );
  });

  it('takes any bytes as incomplete, as foreign or as a request that it can answer [property]', () =>
    check(
      fc.property(fc.oneof(bytes(300), mutationsOf(request(3, 0, 4))), (input) => {
        const size = requestSize(input);
        if (size === 0) assert.ok(input.length < 260);
        if (size)
          assert.ok(size <= input.length && requestSize(answer(input.subarray(0, size), MEMORY)) >= 9);
      }),
      5000,
    ));
});

describe('the Modbus server', () => {
  it('answers each request once and in order, however they are split or joined [property]', async () => {
    const client = await modbusClient((await serving()).port);
    await check(
      fc.asyncProperty(
        fc.integer({ min: 1, max: 40 }),
        fc.array(fc.nat(480), { maxLength: 8 }),
        async (count, cuts) => {
          const stream = Buffer.concat(range(0, count).map((i) => request(4, i, 1, i)));
          const edges = [0, ...cuts.sort((a, b) => a - b), Infinity];
          for (let i = 1; i < edges.length; i++)
            await (client.socket.write(stream.subarray(edges[i - 1], edges[i])), turn());
          await until(() => client.answers.length >= count);
          assert.deepEqual(
            client.answers.splice(0).map((reply) => [reply.readUInt16BE(0), reply.readUInt16BE(9)]),
            range(0, count).map((i) => [i, i]),
          );
        },
      ),
      30,
    );
  });

  it('closes a connection that is not Modbus, or that stops in mid-request, and keeps one while it asks', async () => {
    const { port } = await serving(MEMORY, 600);
    const [web, stuck, plc] = [await modbusClient(port), await modbusClient(port), await modbusClient(port)];
    web.socket.write('GET / HTTP/1.1\r\n\r\n');
    stuck.socket.write(request(3, 0, 1).subarray(0, 7));
    await until(async () => (await plc.registers(0, 1)) && stuck.socket.destroyed);
    await sleep(50);
    assert.deepEqual([web.socket.destroyed, web.answers, await plc.registers(7, 1)], [true, [], [7]]);
    await until(() => plc.socket.destroyed, 3000);
  });

  it('closes its side when a client hangs up, also one that has had to wait', async () => {
    const { port, counts } = await serving();
    for (const count of [1, 40]) {
      const { socket, answers } = await modbusClient(port);
      socket.write(Buffer.alloc(12 * count, request(3, 0, 1)));
      await until(() => answers.length === count);
      socket.end();
      await until(() => socket.destroyed && counts.at(-1) === 0, 2000);
    }
    assert.deepEqual(counts, [0, 1, 0, 1, 0]);
  });

  it('lets a 17th client in, at the cost of the one that has been silent longest', async () => {
    const { port, counts } = await serving();
    const clients = [];
    for (let i = 0; i < 20; i++) {
      clients.push(await modbusClient(port));
      for (const client of [clients[i], clients[0]]) await client.registers(0, 1);
    }
    assert.deepEqual(
      range(0, 20).filter((i) => clients[i].socket.destroyed),
      [1, 2, 3, 4],
    );
    assert.equal(Math.max(...counts), 16);
  });

  it('lets a rebooted PLC open several connections before it asks, and keeps it among many that never ask', async () => {
    const { port } = await serving();
    for (let i = 0; i < 16; i++) await (await modbusClient(port)).registers(0, 1);
    const plc = [];
    for (let i = 0; i < 8; i++) plc.push(await modbusClient(port));
    const answers = () => Promise.all(plc.map((client) => client.registers(7, 1)));
    assert.deepEqual(await answers(), Array(8).fill([7]));
    const mute = [];
    for (let i = 0; i < 30; i++) mute.push(await modbusClient(port));
    await until(() => mute[21].socket.destroyed);
    assert.deepEqual(await answers(), Array(8).fill([7]));
  });

  it('serves a flood in small slices, leaves the rest unread, and drops a client that never reads', async () => {
    let [served, most, inTurn] = [0, 0, 0];
    const registers = (...args) => {
      if (inTurn++ === 0) setImmediate(() => (inTurn = 0));
      most = Math.max(most, inTurn);
      served++;
      return range(...args);
    };
    const { port, counts } = await serving({ ...MEMORY, registers });
    const { socket } = await modbusClient(port);
    socket.pause().write(Buffer.alloc(12 * 2e6, request(3, 0, 125)));
    await until(() => served > 200);
    assert.ok(most < 200 && socket.writableLength > 0, `${most} in one turn`);
    assert.deepEqual(await (await modbusClient(port)).registers(5, 1), [5]);
    await until(() => counts.at(-1) === 1, 40000);
  }).timeout(45000);
});

describe('the register map', () => {
  it('holds the word, the reason, the distance and the intrusions, as they are when asked', () => {
    const board = new Board();
    const signal = {
      reading: 'clear',
      valid: true,
      readingAt: () => signal.reading,
      range: () => 1.2345,
    };
    board.add('a', signal);
    let now = 250;
    const image = new SignalImage(board, ['a', 'gone'], () => now);
    const after = (reading, valid = true) => (
      Object.assign(signal, { reading, valid }),
      board.changed('a'),
      image.registers(0, 4)
    );
    assert.deepEqual(image.registers(0, 8), [0x209, 0, 32767, 0, 0x200, 7, 0, 0]);
    now = 12900;
    assert.deepEqual(after('occupied'), [0x108, 0, 1235, 1]);
    assert.deepEqual(after('stale', false), [0x100, 3, 0, 1]);
    assert.deepEqual(after('occupied', false), [0x108, 0, 0, 1]);
    for (let i = 0; i < 32768; i++) ['clear', 'occupied'].forEach((reading) => after(reading));
    assert.deepEqual(image.registers(2, 4), [1235, 1, 0x100, 7]);
    signal.reading = 'clear';
    assert.deepEqual(image.bits(0, 2), [true, false]);
  });
});
