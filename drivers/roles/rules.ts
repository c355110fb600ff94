/** How a role is brought to rest, tuned and made safe. Each role has its own rules, so the open rig knows none. */

export interface Stateful<State> {
  read(): Promise<State>;
  /** Resolves with the state that the device then holds, which may be rounded. */
  set(state: State): Promise<State>;
}

/** One role of a connected device. What `set` and `read` find becomes the rig's acknowledged state. */
export interface RoleInUse<Spec, State, Role> {
  readonly spec: Spec;
  readonly role: Role;
  readonly state: State;
  /** What the rig is to be tuned to. */
  readonly carrierHz: number;
  readonly sampleRateHz: number;
  readonly set: (state: State) => Promise<unknown>;
  readonly read: () => Promise<unknown>;
  readonly wait: (seconds: number) => Promise<void>;
}

export interface Hazard<State, Role> {
  /** Completes `"NAME" may still be …`. */
  readonly activity: string;
  /** Ends it, whatever the device was last known to do. Resolves with the role's new state, if that tells it. */
  end(role: Role, known?: State): Promise<State | undefined | void>;
}

export interface RoleRules<Spec, State, Role> {
  /** Puts it where every run starts, whatever the last run did. Transmitters are off by then. */
  rest?(inUse: RoleInUse<Spec, State, Role>): Promise<unknown>;
  /** Moves it to another carrier, and changes nothing else. */
  tune?(inUse: RoleInUse<Spec, State, Role>): Promise<unknown>;
  /** What it may go on doing if nobody stops it. */
  readonly hazard?: Hazard<State, Role>;
  /** Whether a reading shows the state that was acknowledged. Without this rule, the two must be equal. */
  readonly holds?: (spec: Spec, acknowledged: State, read: State) => boolean;
}
