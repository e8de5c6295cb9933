const { spawn } = require('node:child_process');
const { once } = require('node:events');
const { join } = require('node:path');
const { bin } = require('../../package.json');
const { defer } = require('./scope');

const ADAR = join(__dirname, '../..', bin.adar);

/** Starts a program. `output` grows while it runs, and `done` gives it with the exit code. */
function launch(program, args, options = {}) {
  const child = spawn(program, args, { ...options, env: { ...process.env, ...options.env } });
  const output = { stdout: '', stderr: '' };
  for (const name of Object.keys(output)) child[name].on('data', (text) => (output[name] += text));
  const done = once(child, 'close').then(([code]) => ({ code, ...output }));
  defer(() => (child.kill('SIGKILL'), done));
  return { child, output, done };
}

const start = (args, options) => launch(process.execPath, [ADAR, ...args.map(String)], options);
const adar = (args, options) => start(args, options).done;
const jsonLines = (text) =>
  text
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));

module.exports = { ADAR, adar, jsonLines, launch, start };
