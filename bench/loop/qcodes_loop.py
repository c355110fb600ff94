"""Set, read and log in QCoDeS, with its default buffering.

Its cache in memory is off: with it, the time for captures grows with the square of their number.
"""

import numpy as np
from qcodes.dataset import Measurement, initialise_or_create_database_at, load_or_create_experiment
from qcodes.parameters import Parameter
from qcodes.validators import Arrays, Numbers

from points import BEAMS, database, gives, points, precomputed, timed

readings = precomputed()
beam = Parameter("beam", get_cmd=None, set_cmd=None, initial_value=0)
values = Numbers() if gives == "powers" else Arrays(valid_types=(np.complexfloating,))
reading = Parameter("reading", get_cmd=lambda: readings[point % BEAMS], vals=values)
point = 0

initialise_or_create_database_at(database)
measurement = Measurement(exp=load_or_create_experiment("loop", sample_name="precomputed"))
measurement.register_parameter(beam)
# Its validator makes a capture one row, of the type "array". Axes of setpoints would each add an array of the same size to it.
measurement.register_parameter(reading, setpoints=(beam,))

with timed(), measurement.run(in_memory_cache=False) as saver:
    for point in range(points):
        beam.set(point % BEAMS)
        saver.add_result((beam, point % BEAMS), (reading, reading.get()))

assert saver.points_written == points
