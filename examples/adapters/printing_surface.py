"""The least that an adapter needs: a 16 x 16 surface that prints its patterns. Put your vendor's calls in its place."""

from beamrig_adapter import Device, Surface, serve


class PrintingSurface(Surface):
    def __init__(self):
        super().__init__(rows=16, columns=16, bits=1)

    def apply(self, codes):
        print("".join(map(str, codes)))


serve(lambda: Device("Printing surface", [PrintingSurface()], serial="1"))
