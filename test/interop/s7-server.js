/** Snap7's server with one data block, in a process of its own: its addon crashes when a server is freed. */
const [folder, port] = process.argv.slice(2);
const server = new (require(folder).S7Server)();
server.SetParam(server.LocalPort, Number(port));
server.RegisterArea(server.srvAreaDB, 1, Buffer.alloc(4));
server.StartTo('127.0.0.1', (error) => {
  if (error) throw new Error(server.ErrorText(error));
  let last;
  setInterval(() => {
    const block = server.GetArea(server.srvAreaDB, 1).toString('hex');
    if (block !== last) console.log((last = block));
  }, 1);
});
