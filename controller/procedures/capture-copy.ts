import { deserialize, serialize } from 'node:v8';
import { copyData } from '../../core/json.js';
import type { RigState } from '../../drivers/roles/roles.js';
import type { Capture } from './procedure.js';

/** Most captures' states are never looked at, so the copy waits until one is. */
class CaptureCopy implements Capture {
  readonly dtype: Capture['dtype'];
  readonly shape: Capture['shape'];
  readonly scale: Capture['scale'];
  readonly unit: Capture['unit'];
  readonly data: Capture['data'];
  readonly timeS: Capture['timeS'];
  readonly device: Capture['device'];
  readonly tag: Capture['tag'];
  declare readonly state: RigState;
  /** Bytes where it is packed. */
  readonly #shared: RigState | Uint8Array;
  #own?: RigState;

  /** It goes on each object, not on the class, so that a spread or JSON still finds it. */
  static readonly #property: PropertyDescriptor & ThisType<CaptureCopy> = {
    enumerable: true,
    get() {
      const shared = this.#shared;
      return (this.#own ??= shared instanceof Uint8Array ? (deserialize(shared) as RigState) : copyData(shared));
    },
    set(state: RigState) {
      this.#own = state;
    },
  };

  constructor(capture: Capture, packed?: Uint8Array) {
    this.dtype = capture.dtype;
    this.shape = capture.shape;
    this.scale = capture.scale;
    this.unit = capture.unit;
    this.data = capture.data;
    this.timeS = capture.timeS;
    this.device = capture.device;
    this.tag = capture.tag;
    this.#shared = packed ?? (#shared in capture ? (capture.#own ?? capture.#shared) : capture.state);
    Object.defineProperty(this, 'state', CaptureCopy.#property);
  }

  static peek(capture: Pick<Capture, 'state'>): RigState {
    const state = #shared in capture ? (capture.#own ?? capture.#shared) : undefined;
    return state === undefined || state instanceof Uint8Array ? capture.state : state;
  }
}

/** For handing to a procedure: whatever that does to the state, other captures and the log keep theirs. */
export function withOwnState(capture: Capture): Capture {
  return new CaptureCopy(capture);
}

/** For keeping. Packed, a code takes two bytes in place of eight. */
export function withPackedState(capture: Capture): Capture {
  return new CaptureCopy(capture, new Uint8Array(serialize(capture.state)));
}

/** A capture's state with no copy made, for code that changes none of it and passes none of it on. */
export function peekState(capture: Pick<Capture, 'state'>): RigState {
  return CaptureCopy.peek(capture);
}
