const FLUSH_LIMIT_MS = 500;

/** Lets a link's last write get out before it closes: that may be a command with no reply, such as "output off". */
export class LastWrite {
  private written = Promise.resolve();

  /** The callback for a write that is being made. */
  track(): () => void {
    let done = (): void => undefined;
    this.written = new Promise((resolve) => (done = resolve));
    return done;
  }

  flush(): Promise<void> {
    return new Promise((resolve) => {
      const limit = setTimeout(resolve, FLUSH_LIMIT_MS);
      void this.written.then(() => resolve(clearTimeout(limit)));
    });
  }
}
