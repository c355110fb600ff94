/** Checks that two results have the same numbers in each field, to within its share of the largest one. */
export function agreeOn(tolerances) {
  return (ours, theirs) => {
    for (const [field, tolerance] of Object.entries(tolerances)) {
      const [mine, reference] = [ours, theirs].map((result) => {
        const value = field.split('.').reduce((inner, key) => inner?.[key], result) ?? result[field];
        return Array.from(value.data ?? value);
      });
      const largest = (values) => values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
      const error = largest(reference.map((value, i) => value - mine[i])) / largest(reference);
      if (mine.length !== reference.length || !(error <= tolerance)) throw new Error(`${field} differs by ${error}`);
    }
  };
}
