const assert = require('node:assert/strict');
const { dissect, encode, udp } = require('../../support/network');
const { seal, simulator } = require('../../support/rig');
const { sleep, until } = require('../../support/scope');

/** A client made of the bare codec, so that the product's own cannot hide a mistake. */
async function caller(device) {
  const received = [];
  const socket = await udp((datagram) => received.push(dissect(datagram)));
  let last = 0;
  const call = (line, { payload, options = [], messageId = ++last } = {}) => {
    const [code, path] = line.split(' ');
    const segments = path.split('/').map((segment) => ({ name: 'Uri-Path', value: Buffer.from(segment) }));
    const from = received.length;
    socket.send(
      encode({
        code,
        confirmable: true,
        messageId,
        token: Buffer.of(1),
        options: [...segments, ...options],
        payload,
      }),
      device,
    );
    return until(() => received.slice(from).find((packet) => packet.ack && packet.messageId === messageId));
  };
  return Object.assign(call, { received, socket });
}

const OBSERVE = { options: [{ name: 'Observe', value: Buffer.alloc(0) }] };
const byte = (path, value) => ({ payload: seal(path, Buffer.of(value)) });

describe('the simulator on the wire', () => {
  const ANSWERS = {
    v0: [
      ['GET status/v1', '4.04'],
      ['GET login/v0', '4.04'],
      ['GET statistics/v0', '2.05'],
      ['POST factory_reset/v0', '4.05'],
      ['PUT transmission_code/v0', '2.04', { payload: Buffer.of(1) }],
      ['PUT transmission_code/v0', '4.00', { payload: Buffer.of(4) }],
    ],
    v1: [
      ['GET status/v0', '5.01'],
      ['GET statistics/v1', '4.04'],
      ['GET nothing/v1', '4.04'],
      ['PUT status/v1', '4.05'],
      ['PUT transmission_code/v1', '4.08'],
      ['PUT transmission_code/v1', '4.00', { payload: Buffer.of(1) }],
      ['PUT transmission_code/v1', '4.00', byte('state/v1', 1)],
      ['PUT transmission_code/v1', '2.04', byte('transmission_code/v1', 1)],
      ['PUT state/v1', '4.04', byte('state/v1', 4)],
      ['PUT reboot/v1', '4.04'],
      ['PUT logout/v1', '2.04'],
      ['DELETE observers/v1', '2.02'],
    ],
  };
  for (const [protocol, answers] of Object.entries(ANSWERS)) {
    it(`answers ${protocol} with the documented codes`, async () => {
      const call = await caller(await simulator({ protocol }));
      for (const [line, code, extra] of answers) assert.equal((await call(line, extra)).code, code, line);
    });
  }

  it("gives the vendor's example of a status with its CRC", async () => {
    assert.equal(
      (await (await caller(await simulator()))('GET status/v1')).payload.toString('hex'),
      '0003000000000000d0e50eef',
    );
  });

  it('has one session, a challenge that is good once, and no network write while Enabled', async () => {
    const call = await caller(await simulator({ password: '' }));
    const logIn = () => call('PUT login/v1', byte('login/v1', 1));
    assert.equal((await logIn()).code, '4.00');
    const [challenge, again] = [
      await call('GET login/v1', { messageId: 500 }),
      await call('GET login/v1', { messageId: 500 }),
    ];
    assert.deepEqual(again.payload, challenge.payload);
    const options = [
      { name: 'Uri-Query', value: Buffer.from(`t=${(await logIn()).payload.subarray(4, -4)}`) },
    ];
    assert.equal((await logIn()).code, '4.03');
    assert.equal(
      (
        await call('PUT network_config/v1', {
          options,
          payload: seal('network_config/v1', Buffer.alloc(212)),
        })
      ).code,
      '4.00',
    );
    assert.equal((await call('PUT state/v1', { options, ...byte('state/v1', 4) })).code, '2.04');
  });

  it('has two slots, which a plain GET or an RST frees', async () => {
    const device = await simulator();
    const [a, b, c] = [await caller(device), await caller(device), await caller(device)];
    const codes = [];
    for (const call of [a, b, a, c]) codes.push((await call('GET pointcloud/v1', OBSERVE)).code);
    assert.deepEqual(codes, ['2.05', '2.05', '2.05', '4.29']);
    assert.equal((await a('GET pointcloud/v1')).payload.length, 0);
    const { messageId } = await until(() => b.received.findLast(({ ack }) => !ack));
    b.socket.send(encode({ code: '0.00', reset: true, messageId }), device);
    await until(() => device.state.observers === 0);
  });

  it('keeps a dead observer for ever, or lets it expire', async () => {
    const devices = [await simulator(), await simulator({ observerExpiryMs: 100 })];
    for (const device of devices) await (await caller(device))('GET pointcloud/v1', OBSERVE);
    await sleep(250);
    assert.deepEqual(
      devices.map(({ state }) => state.observers),
      [1, 0],
    );
  });
});
