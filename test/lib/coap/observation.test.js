const assert = require('node:assert/strict');
const { Observation } = require('../../../dist/lib/coap/observation');
const { encode, freeUdpPort, scriptedServer, udp } = require('../../support/network');
const { defer, sleep, until } = require('../../support/scope');

const TOKEN = Buffer.from('adar');
const EMPTY = { code: '0.00', token: undefined };
const OBSERVE = { name: 'Observe', value: Buffer.of(1) };
const isGoodbye = (request) => request.option('Observe')?.[0] === 1;

/** The test answers everything but the goodbye, unless it gives `goodbye`. */
async function observing({ goodbye = (reply) => reply({}), port = 0, server } = {}) {
  const asked = [];
  server ??= await scriptedServer((request, reply, from) =>
    isGoodbye(request) ? goodbye(reply) : asked.push({ ...request, reply, from }),
  );
  const seen = { body: [], answered: [], refused: [], accepted: [], damaged: [] };
  const observation = new Observation(
    TOKEN,
    Object.fromEntries(Object.keys(seen).map((name) => [name, (value) => seen[name].push(value)])),
  );
  await observation.open([port]);
  let closing;
  const close = () => (closing ??= observation.close());
  defer(close);
  const register = (to = server) => observation.register({ address: '127.0.0.1', port: to.port, path: 'a' });
  const before = server.requests.length;
  register();
  await until(() => server.requests.length > before);
  const receipts = () =>
    server.requests.flatMap(({ method, ack, messageId }) =>
      method ? [] : `${ack ? 'ACK' : 'RST'} ${messageId}`,
    );
  const send = (packet) => asked[0].reply(Buffer.isBuffer(packet) ? packet : { ack: false, ...packet });
  /** Returns when all that was sent before has been read, and its replies too. */
  const flush = () => {
    const messageId = 60000 + server.requests.length;
    send({ ...EMPTY, confirmable: true, messageId });
    return until(() => receipts().includes(`RST ${messageId}`));
  };
  return { observation, server, asked, seen, register, close, receipts, send, flush };
}

describe('an observation', () => {
  it('acknowledges what has its token, resets the rest, and never replies to a reply', async () => {
    const { send, receipts, seen } = await observing();
    const foreign = { token: Buffer.from('else'), payload: Buffer.from('x') };
    send({ messageId: 1, confirmable: true, options: [OBSERVE], payload: Buffer.from('ours') });
    send({ messageId: 2, confirmable: true, token: Buffer.from('adar123') });
    send({ messageId: 3, confirmable: true, ...foreign });
    send({ messageId: 4, options: [OBSERVE], ...foreign });
    send({ messageId: 5, ...foreign });
    send({ messageId: 6, ack: true, options: [OBSERVE], ...foreign });
    send({ messageId: 7, reset: true, code: '4.04' });
    send({ messageId: 8, confirmable: true, code: '0.01' });
    send({ messageId: 9, confirmable: true, code: '7.01' });
    send(Buffer.of(0x4f, 0x45, 0, 10));
    send(Buffer.of(0x80, 0x45, 0, 11));
    send({ messageId: 12, confirmable: true, ...EMPTY });
    await until(() => receipts().includes('RST 12'));
    assert.deepEqual(receipts(), ['ACK 1', 'ACK 2', ...[3, 4, 8, 9, 10, 12].map((id) => `RST ${id}`)]);
    assert.deepEqual([seen.body.map(String), seen.refused], [['ours'], []]);
  });

  it("takes nothing from another address, though it has the server's port and the token", async () => {
    const { asked, server, seen, flush } = await observing();
    const notification = encode({
      code: '2.05',
      token: TOKEN,
      options: [OBSERVE],
      payload: Buffer.from('x'),
    });
    for (const address of ['127.0.0.2', '127.0.0.10', '127.0.1.0', '127.1.0.1'])
      (await udp(undefined, server.port, address)).send(notification, asked[0].from);
    await flush();
    assert.deepEqual(seen.body, []);
    asked[0].reply(notification);
    await until(() => seen.body.length === 1);
  });

  it('replies to no stranger, but resets the address that it has left', async () => {
    const { asked, register, send, receipts } = await observing();
    const heard = [];
    const stranger = await udp((datagram) => heard.push(datagram));
    stranger.send(encode({ code: '0.00', confirmable: true, messageId: 1 }), asked[0].from);
    register(await scriptedServer((request, reply) => reply({})));
    send({ messageId: 2, options: [OBSERVE], payload: Buffer.from('x') });
    await until(() => receipts().length > 0);
    assert.deepEqual([receipts(), heard], [['RST 2'], []]);
  });

  it('acknowledges in the goodbye, and stays for its separate response', async () => {
    const { close, receipts } = await observing({
      goodbye(reply) {
        reply(EMPTY);
        reply({ ack: false, confirmable: true, messageId: 1, options: [OBSERVE], payload: Buffer.of(1) });
        setTimeout(reply, 120, { ack: false, confirmable: true, messageId: 2 });
      },
    });
    await close();
    await until(() => receipts().includes('ACK 2'));
    assert.ok(receipts().includes('ACK 1'));
  });

  it('does not register again while a response is promised, unless the server has fallen silent', async () => {
    const { observation, asked, register, flush } = await observing();
    asked[0].reply(EMPTY);
    await flush();
    register();
    await flush();
    assert.equal(asked.length, 1);
    observation.doubt();
    register();
    await until(() => asked.length === 2);
  });

  it('times each answer from its own question, and only once', async () => {
    const { observation, asked, seen, send, flush } = await observing();
    observation.probe('status');
    await sleep(5);
    const between = performance.now();
    observation.probe('status');
    const [, first, second] = await until(() => asked.length === 3 && asked);
    // The first one's empty ACK was lost. Its response comes twice, and then the ACK for another token.
    for (let copies = 0; copies < 2; copies++) send({ messageId: second.messageId, token: first.token });
    second.reply({ token: first.token });
    send({ messageId: 1, options: [OBSERVE], payload: Buffer.of(1) });
    await flush();
    assert.deepEqual(
      seen.answered.map((sentAt) => sentAt < between),
      [true],
    );
    second.reply(EMPTY);
    send({ messageId: 2, token: second.token });
    await flush();
    assert.deepEqual(
      seen.answered.map((sentAt) => sentAt < between),
      [true, false],
    );
  });

  it('asks for a lost block with the same message, and waits for one that is promised', async () => {
    const { asked, seen, send, flush } = await observing();
    const block = (value) => ({ name: 'Block2', value: Buffer.of(value) });
    const notification = { messageId: 1, options: [OBSERVE, block(8)], payload: Buffer.alloc(16) };
    send(notification);
    // Answered from the socket's own event, since a busy test may poll too seldom.
    const push = asked.push.bind(asked);
    asked.push = (request) => push(request) === 3 && request.reply(EMPTY);
    await until(() => asked.length >= 3);
    assert.equal(asked[1].messageId, asked[2].messageId);
    await sleep(400);
    send({ messageId: 2, token: asked[1].token, options: [block(16)], payload: Buffer.of(1) });
    await flush();
    const requests = asked.length;
    send(notification);
    await flush();
    assert.deepEqual(
      [seen.body.map(({ length }) => length), seen.damaged, asked.length],
      [[17], [], requests],
    );
  });

  it('goes on counting message IDs where the last one on its port stopped', async () => {
    const port = await freeUdpPort();
    const first = await observing({ port });
    for (let i = 0; i < 100; i++) first.observation.probe('status');
    await first.close();
    const goodbye = first.server.requests.at(-1);
    await observing({ port, server: first.server });
    assert.ok(((first.server.requests.at(-1).messageId - goodbye.messageId - 1) & 0xffff) < 5000);
  });
});
