// The least that any call from Python to Node costs: one short line of JSON each way, on loopback.
import { createServer } from 'node:net';

const server = createServer({ noDelay: true }, (socket) => {
  socket.on('data', (line) => socket.write(`${JSON.stringify({ result: JSON.parse(line).args })}\n`));
  server.close();
});
server.listen(0, '127.0.0.1', () => console.log(server.address().port));
