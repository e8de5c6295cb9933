/** Loaded by the Node-RED under test. It passes chosen messages to the test, and the test's to nodes. */
module.exports = (RED) => {
  const tapped = RED.settings.adarTap;
  if (tapped.length > 0) {
    RED.hooks.add('onSend', (events) => {
      const ports = new Map(events.map((event) => [event.source.port, event]));
      for (const { source, msg } of ports.values()) {
        if (!tapped.includes(source.node.type) && !tapped.includes(source.id)) continue;
        const { topic, payload, transition, error } = msg;
        process.send({ sent: { id: source.id, type: source.node.type, topic, payload, transition, error } });
      }
    });
  }
  process.on('message', ({ to, msg }) => to && RED.nodes.getNode(to).receive(msg));
  process.on('disconnect', () => process.exit());
};
