const { cleanUp } = require('./scope');

exports.mochaHooks = { afterEach: cleanUp };
