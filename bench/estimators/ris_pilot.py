"""The paper's Zadoff-Chu symbol. Once its chirp is removed, a delay is a tone."""
import numpy as np

ZC_LENGTH, PREFIX, ROLL_OFF, RATE_HZ, WINDOW = 1024, 64, 0.3, 50e6, 600
LAG_RANGE = -1, 59
SAMPLE_TIMES = np.arange(WINDOW) - WINDOW // 2
TONE_STEP = 1 / (2 * WINDOW)


def turn(turns):
    return np.exp(2j * np.pi * turns)


DECHIRP = turn(-(SAMPLE_TIMES**2) / (2 * ZC_LENGTH))


def tone_grid(max_doppler):
    """The tones searched, and their conjugate ramps as columns."""
    first, last = -LAG_RANGE[1] / ZC_LENGTH - max_doppler, -LAG_RANGE[0] / ZC_LENGTH + max_doppler
    tones = first + TONE_STEP * np.arange(np.ceil((last - first) / TONE_STEP) + 1)
    return tones, turn(-np.outer(SAMPLE_TIMES, tones))


def energies(a):
    """Of each row."""
    return np.vecdot(a, a).real
