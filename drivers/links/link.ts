export type Receive = (bytes: Uint8Array) => void;

export interface Listener {
  /** Bytes come split or joined in any way, except that MQTT keeps each message whole. */
  readonly receive: Receive;
  /** The connection has broken. Closing it does not count. */
  readonly lost: (reason: string) => void;
}

/** One unbroken connection. Nothing that was sent on it reaches a later one. */
export interface Channel {
  send(bytes: Uint8Array): void;
  close(): Promise<void>;
}

/** Of ZeroMQ, at the controller's end. */
export type SocketType = 'PUSH' | 'PULL';

/** The way to one device. Each kind of link is no more than this. */
export interface Route {
  /** For messages: `/dev/ttyUSB0`, `mqtt://lab:1883 (topic array)`. */
  readonly description: string;
  dial(listener: Listener): Promise<Channel>;
  /** Over TCP: the way to a ZeroMQ socket of the same host. */
  readonly socketAt?: (port: number, type: SocketType) => Route;
}

/** Carries bytes to and from one device, whatever its protocol, and can be restored when it breaks. */
export interface Link {
  readonly description: string;
  /** Why nothing can be sent at the moment, if that is so. */
  readonly fault: string | undefined;
  /** Drops the bytes while there is a fault: a command that arrives late is worse than one that is lost. */
  send(bytes: Uint8Array): void;
  /** Reconnects after a fault, and says whether that worked in time. The far end sees a new connection. */
  restore(): Promise<boolean>;
  close(): Promise<void>;
}

/** Each call makes one more connection, where the link can have several. */
export type OpenLink = (receive: Receive, lost?: Listener['lost']) => Promise<Link>;

export interface Outage {
  readonly durationMs: number;
  /** Whether the broker goes down, where the twin has one of its own, rather than the device's link to it. */
  readonly broker?: boolean;
}

/** One connection, as the device sees it. */
export interface Line {
  readonly closed: AbortSignal;
  /** Of the ZeroMQ sockets that are served beside it. @internal */
  readonly socketPorts?: Readonly<Record<SocketType, number>>;
  /** Ends the connection, where the link has connections. An outage takes any kind of link down, and all of it. */
  hangUp(outage?: Outage): void;
}

/** The far end of a link. It is called for each connection with a way to answer, and returns what takes the input. */
export type Endpoint = (send: Receive, line: Line) => Receive;
