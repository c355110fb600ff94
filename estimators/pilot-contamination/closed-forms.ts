/** What decides one user's errors. All powers are linear and per element. */
export interface UserPowers {
  /** β, the user's own channel power. */
  readonly ownPower: number;
  /** The summed channel power of the users in other cells that send the same pilot. */
  readonly crossPower: number;
  /** σ² / (q E), the noise that is left after despreading a pilot of power q and energy E. */
  readonly despreadNoisePower: number;
}

export interface ContaminationErrors {
  readonly totalPower: number;
  /** Per element. */
  readonly mse: { readonly ls: number; readonly mmse: number; readonly blind: number };
  /** The mean squared distance per element between the blind estimate and the MMSE one. */
  readonly blindToMmse: number;
}

/** Eqs 5, 7, 9, 14 and 16. The paper calls eq 14 approximate, but it is exact, and infinite for one element. */
export function contaminationErrors(powers: UserPowers, elements: number): ContaminationErrors {
  const { ownPower, crossPower, despreadNoisePower } = powers;
  const ls = crossPower + despreadNoisePower;
  const totalPower = ownPower + ls;
  const mmse = (ownPower * ls) / totalPower;
  const blindToMmse = ownPower ** 2 / ((elements - 1) * totalPower);
  return { totalPower, mse: { ls, mmse, blind: mmse + blindToMmse }, blindToMmse };
}
