/** Carries bytes to and from one device. It may split or join them, and it never holds any back for later. */
export interface Link {
  /** For messages: `/dev/ttyUSB0`, `mqtt://lab:1883 (topic array)`. */
  readonly description: string;
  /** Why nothing can be sent at the moment, if that is so. */
  readonly fault: string | undefined;
  /** Drops the bytes while there is a fault: a command that arrives late is worse than one that is lost. */
  send(bytes: Uint8Array): void;
  close(): Promise<void>;
}

export type Receive = (bytes: Uint8Array) => void;

export type OpenLink = (receive: Receive) => Promise<Link>;

/** The far end of a link. Given a way to answer, it returns what takes its input. */
export type Endpoint = (send: Receive) => Receive;
