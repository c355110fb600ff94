/** What runs cost in time and in bytes. Every field adds up over runs. */
export const NO_COSTS = {
  settlingS: 0,
  capturingS: 0,
  movingS: 0,
  /** On serial lines. */
  transferS: 0,
  estimatingS: 0,
  /** On this computer, with the twin in place of the hardware. */
  simulatingS: 0,
  captures: 0,
  captureBytes: 0,
  logBytes: 0,
};

export type Costs = typeof NO_COSTS;

export function addCosts(total: Costs, more: Costs, factor: number): void {
  for (const key of Object.keys(total) as (keyof Costs)[]) total[key] += factor * more[key];
}
