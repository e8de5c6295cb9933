const schemas = require('@foxglove/schemas/jsonschema');
const { FoxgloveClient } = require('@foxglove/ws-protocol');
const Ajv = require('ajv');
const { WebSocket } = require('ws');
const { defer, until } = require('./scope');

const ajv = new Ajv({ strict: false });

/** Throws unless the message fits Foxglove's own schema of that name. */
function validate(schemaName, message) {
  const schema = schemas[schemaName.replace('foxglove.', '')];
  if (schemaName.startsWith('foxglove.') && !ajv.validate(schema, message))
    throw new Error(`${schemaName}: ${ajv.errorsText()}`);
  return message;
}

/** Foxglove's own client. `subscribe` gives the list in which a topic's checked messages collect. */
async function viewer(port, protocols = [FoxgloveClient.SUPPORTED_SUBPROTOCOL]) {
  const ws = new WebSocket(`ws://127.0.0.1:${port}`, protocols);
  defer(() => ws.terminate());
  const client = new FoxgloveClient({ ws });
  const channels = await new Promise((resolve, reject) => {
    client.on('advertise', resolve);
    client.on('error', reject);
  });
  const subscribe = (topic) => {
    const { id, schemaName } = channels.find((channel) => channel.topic === topic);
    const [subscription, messages] = [client.subscribe(id), []];
    client.on('message', ({ subscriptionId, data }) => {
      if (subscriptionId === subscription)
        messages.push(validate(schemaName, JSON.parse(new TextDecoder().decode(data))));
    });
    return Object.assign(messages, {
      end: () => client.unsubscribe(subscription),
      first: (fits = () => true) => until(() => messages.find(fits)),
    });
  };
  return { ws, channels, subscribe };
}

module.exports = { validate, viewer };
