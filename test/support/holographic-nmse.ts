/** What test/estimators/holographic-nmse.py works out with NumPy, and says the settings of. A test holds the two together. */
export const NUMPY_NMSE = {
  line: { ls: 0.1, mmse: 0.0272035, dft: 0.0355796, iso: 0.0498952, los: 0.767438 },
  cell: { ls: 0.05104, mmse: 0.0171, dft: 0.0275, iso: 0.0275, los: 0.4134 },
  panel: { mmse: 0.0147, dft: 0.0408 },
};
