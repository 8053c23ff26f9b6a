// Real servers on loopback, which end with the test.
import { once } from 'node:events';
import { createServer } from 'node:http';
import { text } from 'node:stream/consumers';
import { SMTPServer } from 'smtp-server';
import { onTestFinished, vi } from 'vitest';

export const SECRET = 's3cr3tXyZ';
let count = 0;

/** Puts a value in a new environment variable, and gives its name. */
export function variable(value) {
  const name = `ALERT_TEST_${count++}`;
  vi.stubEnv(name, value);
  return name;
}

/** Each request takes the next answer: `[status, headers, body]`, or a function of the response. Then all get 200. */
export async function httpServer(...answers) {
  const requests = [];
  const server = createServer(async (request, response) => {
    const body = JSON.parse(await text(request));
    requests.push({ url: request.url, headers: request.headers, body, at: performance.now() });
    const answer = answers.shift() ?? [200, {}, 'ok'];
    if (typeof answer === 'function') answer(response);
    else response.writeHead(answer[0], answer[1]).end(answer[2]);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close().closeAllConnections());
  const url = `http://127.0.0.1:${server.address().port}/hooks/${SECRET}`;
  return { requests, url, urlEnv: variable(url) };
}

export async function smtpServer(options = {}) {
  const [mails, logins] = [[], []];
  // It warns of its built-in certificate, which is here to be distrusted.
  vi.spyOn(console, 'error').mockImplementation(() => {});
  const server = new SMTPServer({
    authOptional: true,
    allowInsecureAuth: true,
    disableReverseLookup: true,
    closeTimeout: 1,
    onAuth({ username, password }, _, done) {
      logins.push([username, password]);
      done(null, { user: username });
    },
    async onData(stream, { envelope }, done) {
      const to = envelope.rcptTo.map(({ address }) => address);
      mails.push({ to, raw: await text(stream) });
      done();
    },
    ...options,
  });
  // A client that distrusts the certificate hangs up.
  server.on('error', () => {});
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close());
  const { port } = server.server.address();
  const alert = { kind: 'email', host: '127.0.0.1', port, from: 'Data <data@example.com>', to: 'ops@example.com' };
  return { mails, logins, alert };
}

export const refusal = (responseCode, message) => Object.assign(new Error(message), { responseCode });
