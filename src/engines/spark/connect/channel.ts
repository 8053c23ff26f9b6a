// The gRPC connection. It makes single attempts, and notices a server that has gone silent.
import * as grpc from '@grpc/grpc-js';
import type { Address } from './address.js';
import { Failure, failureOf } from './failure.js';
import type { ExecutePlanResponse, Method, Responses } from './messages.js';
import { decode, encode, SERVICE } from './protocol.js';
import type { Timing } from './timing.js';

/** A call under way, and why this side ended it, if it did. */
interface Open {
  readonly call: { cancel(): void };
  ended?: { reason: unknown };
}

const TICKS_PER_QUIET = 5;
const asIs = (bytes: Buffer): Buffer => bytes;

export class Channel {
  readonly #open = new Set<Open>();
  #client: grpc.Client | undefined;
  #watchdog: NodeJS.Timeout | undefined;
  /** Counted in ticks and not by the clock, so that a busy event loop is not taken for a silent server. */
  #silentTicks = 0;

  constructor(
    readonly address: Address,
    readonly timing: Timing,
  ) {}

  /** Sends one request, or for AddArtifacts several, and waits for the one response. */
  async call<M extends Method>(method: M, requests: readonly object[], signal?: AbortSignal): Promise<Responses[M]> {
    signal?.throwIfAborted();
    const messages = requests.map((request) => encode(`${method}Request`, request));
    const client = this.#connect();
    const response = await new Promise<Buffer>((resolve, reject: (reason: unknown) => void) => {
      // On the wire, a unary call is a stream of one request.
      const call = client.makeClientStreamRequest(
        `${SERVICE}/${method}`,
        asIs,
        asIs,
        this.#metadata(),
        (error, bytes) => {
          if (error) reject(this.#reasonOf(open, error));
          else resolve(bytes!);
        },
      );
      const open = this.#track(call, signal);
      for (const message of messages) call.write(message);
      call.end();
    });
    this.#silentTicks = 0;
    return decode(`${method}Response`, response);
  }

  async *stream(
    method: 'ExecutePlan' | 'ReattachExecute',
    request: object,
    signal: AbortSignal,
  ): AsyncGenerator<ExecutePlanResponse, void> {
    signal.throwIfAborted();
    const message = encode(`${method}Request`, request);
    const call = this.#connect().makeServerStreamRequest(`${SERVICE}/${method}`, asIs, asIs, message, this.#metadata());
    const open = this.#track(call, signal);
    // The stream ends after an error too. Holding the error back till then lets the buffered responses through.
    let failed: grpc.ServiceError | undefined;
    let wake = (): void => {};
    let ended = false;
    call.on('error', (error: grpc.ServiceError) => (failed = error));
    call.on('readable', () => wake());
    call.on('status', () => {
      ended = true;
      wake();
    });
    try {
      for (;;) {
        signal.throwIfAborted();
        const bytes = call.read() as Buffer | null;
        if (bytes !== null) {
          this.#silentTicks = 0;
          yield decode('ExecutePlanResponse', bytes);
        } else if (ended) break;
        else await new Promise<void>((resolve) => (wake = resolve));
      }
      if (failed) throw this.#reasonOf(open, failed);
    } finally {
      if (!ended) call.cancel();
    }
  }

  /** Fails the calls under way. The next call connects anew. */
  disconnect(reason: Error): void {
    for (const open of this.#open) end(open, reason);
    this.#client?.close();
    this.#client = undefined;
    this.#silentTicks = 0;
  }

  #connect(): grpc.Client {
    const { endpoint, tls, ca, loopback, messageLimit } = this.address;
    return (this.#client ??= new grpc.Client(
      `dns:${endpoint}`,
      tls ? grpc.credentials.createSsl(ca === undefined ? null : Buffer.from(ca)) : grpc.credentials.createInsecure(),
      {
        'grpc.max_send_message_length': messageLimit,
        'grpc.max_receive_message_length': messageLimit,
        'grpc-node.flow_control_window': 2 ** 21,
        'grpc.initial_reconnect_backoff_ms': 50,
        'grpc.max_reconnect_backoff_ms': 1000,
        'grpc.use_local_subchannel_pool': 1,
        'grpc.enable_retries': 0,
        'grpc.enable_channelz': 0,
        'grpc.service_config_disable_resolution': 1,
        // A token may travel in the clear on loopback, so it must not leave through a proxy.
        'grpc.enable_http_proxy': loopback ? 0 : 1,
      },
    ));
  }

  #metadata(): grpc.Metadata {
    const metadata = new grpc.Metadata();
    for (const [name, value] of this.address.headers()) metadata.set(name, value);
    return metadata;
  }

  #track(call: grpc.ClientWritableStream<Buffer> | grpc.ClientReadableStream<Buffer>, signal?: AbortSignal): Open {
    const open: Open = { call };
    const abort = (): void => end(open, signal?.reason);
    signal?.addEventListener('abort', abort);
    if (this.#open.size === 0) {
      this.#silentTicks = 0;
      this.#watchdog = setInterval(() => this.#tick(), this.timing.quiet / TICKS_PER_QUIET);
    }
    this.#open.add(open);
    call.on('status', () => {
      signal?.removeEventListener('abort', abort);
      this.#open.delete(open);
      if (this.#open.size === 0) clearInterval(this.#watchdog);
    });
    return open;
  }

  #reasonOf(open: Open, error: grpc.ServiceError): unknown {
    return open.ended ? open.ended.reason : failureOf(error, this.address);
  }

  #tick(): void {
    const client = this.#client;
    if (client === undefined) return;
    const { quiet, connect } = this.timing;
    const silence = (++this.#silentTicks * quiet) / TICKS_PER_QUIET;
    const connecting = client.getChannel().getConnectivityState(false) === grpc.connectivityState.CONNECTING;
    if (silence >= (connecting ? connect : 3 * quiet)) {
      this.disconnect(new Failure(grpc.status.UNAVAILABLE, `no answer for ${silence / 1000} s`, { silence }));
    } else if (this.#silentTicks === TICKS_PER_QUIET) this.#probe(client);
  }

  /** gRPC servers hang up on frequent HTTP/2 pings. Any answer to this will do, and Spark's is "not implemented". */
  #probe(client: grpc.Client): void {
    const deadline = Date.now() + 2 * this.timing.quiet;
    const path = '/grpc.health.v1.Health/Check';
    client.makeUnaryRequest(path, asIs, asIs, Buffer.alloc(0), this.#metadata(), { deadline }, (error) => {
      const unanswered =
        error && (error.code === grpc.status.DEADLINE_EXCEEDED || failureOf(error, this.address).isOutage);
      if (!unanswered && client === this.#client) this.#silentTicks = 0;
    });
  }
}

function end(open: Open, reason: unknown): void {
  open.ended ??= { reason };
  open.call.cancel();
}
