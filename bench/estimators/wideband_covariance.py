"""The five covariance methods, on a dictionary that is built once. `heard` is subcarriers x blocks x marks."""
import numpy as np
from scipy.linalg import eigh
from scipy.optimize import nnls

ML_STEPS = 50


def real_dot(a, b):
    """Re Σ conj(a) b down each column, with no complex temporary."""
    sums = np.einsum("...ij,...ij->...j", a.view(float), b.view(float))
    return sums[..., ::2] + sums[..., 1::2]


def column_energies(a):
    return real_dot(a, a)


def with_mirrors(values):
    return (values + values[-np.arange(len(values))]) / 2


def orthonormal(new, basis):
    """The part of each new row outside the rows of its basis, of unit length. The second pass removes rounding."""
    for _ in range(2):
        new = new - (new.conj() @ basis.swapaxes(-1, -2)).conj() @ basis
    return new / np.linalg.norm(new, axis=-1, keepdims=True)


class Estimator:
    def __init__(self, grid_deg, responses, marks, settings):
        self.grid_deg, self.responses, self.marks = grid_deg, responses, marks
        self.method, self.noise, self.paths = settings["method"], settings["noisePower"], settings.get("paths")
        self.symbols = marks.shape[-1]
        if marks.ndim == 1:
            self.psi = np.ascontiguousarray(responses[:, marks])
            self.psi_adjoint = np.ascontiguousarray(self.psi.conj().swapaxes(-1, -2))

    def estimate(self, heard):
        if self.method == "dcomp":
            chosen, powers = self.dcomp(heard)
        else:
            s = heard.swapaxes(-1, -2) @ heard.conj() / heard.shape[1]
            if self.method == "ml":
                chosen, powers = slice(None), self.ml(s)
            else:
                chosen = np.sort(getattr(self, self.method)(s))
                powers = with_mirrors(self.fit(s, chosen))
        lags = (self.responses[:, :, chosen] @ powers[..., None])[..., 0]
        return {"anglesDeg": self.grid_deg[chosen], "powers": powers, "lags": lags}

    def music(self, s):
        signal = np.linalg.eigh(s)[1][..., -self.paths :]
        return self.select(s, column_energies(signal.conj().swapaxes(-1, -2) @ self.psi) / self.symbols)

    def ss(self, s):
        elements = self.responses.shape[1]
        differences = self.marks[:, None] - self.marks
        below = differences >= 0
        lags = np.zeros((len(s), elements), complex)
        np.add.at(lags.T, differences[below], s[:, below].T)
        lags /= np.bincount(differences[below])
        both_sides = np.hstack([lags[:, :0:-1].conj(), lags])
        hankel = np.lib.stride_tricks.sliding_window_view(both_sides, elements, axis=1)
        leading = [elements - self.paths, elements - 1]
        v = np.stack([eigh(h.real[:, ::-1] - h.imag, subset_by_index=leading, check_finite=False)[1] for h in hankel])
        return self.select(s, column_energies((v - 1j * v[:, ::-1]).swapaxes(-1, -2) @ self.responses) / (2 * elements))

    def select(self, s, inside):
        scores = (1 / np.maximum(1 - inside, 1e-12)).sum(0)
        padded = np.pad(scores, 1, constant_values=-np.inf)
        is_peak = (scores > padded[:-2]) & (scores >= padded[2:])
        pool = np.union1d(np.argsort(-scores)[: self.paths], np.lexsort((-scores, ~is_peak))[: self.paths])
        if len(pool) == self.paths:
            return pool
        return pool[np.argsort(-self.fit(s, pool).sum(0), kind="stable")[: self.paths]]

    def comp(self, s):
        """Each new direction q takes Re(conj(ψᴴ q) ψᴴ (P + P′) S q) from the score."""
        scores = real_dot(self.psi, s @ self.psi).sum(0)
        basis = np.empty((len(s), self.paths, self.symbols), complex)
        chosen = [scores.argmax()]
        for n in range(self.paths - 1):
            q = orthonormal(self.psi_adjoint[:, chosen[-1:]], basis[:, :n])
            basis[:, n : n + 1] = q
            shares = 2 * (q @ s) @ basis[:, : n + 1].conj().swapaxes(-1, -2)
            shares[..., n] /= 2
            both = np.concatenate([q, shares @ basis[:, : n + 1]], axis=1) @ self.psi
            scores -= real_dot(both[:, 0], both[:, 1])
            scores[chosen] = -np.inf
            chosen.append(scores.argmax())
        return chosen

    def dcomp(self, heard):
        """Spread over the whole array, the blocks share one dictionary whatever their marks."""
        subcarriers, blocks, _ = heard.shape
        spread = np.zeros((subcarriers, blocks, self.responses.shape[1]), complex)

        def spectrum(values):
            spread[:, np.arange(blocks)[:, None], self.marks] = values.conj()
            return column_energies(spread @ self.responses) / blocks

        whole = spectrum(heard)
        basis = np.empty((subcarriers, blocks, self.paths, self.symbols), complex)
        projected = np.zeros(heard.shape, complex)
        chosen = [whole.sum(0).argmax()]
        for n in range(self.paths - 1):
            q = orthonormal(self.responses[:, self.marks, chosen[-1]][:, :, None], basis[:, :, :n])[:, :, 0]
            basis[:, :, n] = q
            projected += q * np.vecdot(q, heard)[..., None]
            scores = (whole - spectrum(projected)).sum(0)
            scores[chosen] = -np.inf
            chosen.append(scores.argmax())
        chosen = np.sort(chosen)
        psi = self.responses[:, :, chosen][:, self.marks]
        return chosen, with_mirrors(self.nonnegative((abs(psi.conj().swapaxes(-1, -2) @ psi) ** 2).mean(1), whole[:, chosen]))

    def ml(self, s):
        grid = len(self.grid_deg)
        start = np.trace(s, axis1=1, axis2=2).real / (self.symbols * grid)
        powers = with_mirrors(np.repeat(start[:, None], grid, axis=1))
        noise = self.noise * np.eye(self.symbols)
        weighted, whitened = np.empty_like(self.psi), np.empty_like(self.psi)
        for _ in range(ML_STEPS):
            np.multiply(self.psi, powers[:, None], out=weighted)
            np.matmul(np.linalg.inv(weighted @ self.psi_adjoint + noise), self.psi, out=whitened)
            np.matmul(s, whitened, out=weighted)
            powers *= with_mirrors(real_dot(whitened, weighted)) / with_mirrors(real_dot(self.psi, whitened))
        return powers

    def fit(self, s, chosen):
        psi = np.ascontiguousarray(self.psi[:, :, chosen])
        return self.nonnegative(abs(psi.conj().swapaxes(-1, -2) @ psi) ** 2, real_dot(psi, s @ psi))

    def nonnegative(self, overlaps, heard_powers):
        lower = np.linalg.cholesky(overlaps + 1e-10 * self.symbols**2 * np.eye(overlaps.shape[1]))
        targets = np.linalg.solve(lower, (heard_powers - self.symbols * self.noise)[..., None])[..., 0]
        return np.stack([nnls(factor.T, target)[0] for factor, target in zip(lower, targets)])
