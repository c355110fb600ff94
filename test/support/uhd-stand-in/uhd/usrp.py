"""Device arguments: `diary=FILE` notes what happens, and `overflow=N` and `underflow=N` spoil the Nth capture or burst.

`board=NAME` makes it other than a B210.
"""

import os
import queue
import time
from types import SimpleNamespace

import numpy as np

from .types import RXMetadataErrorCode, StreamMode, TimeSpec, TXMetadataEventCode

PACKET_SAMPLES = 1996
BUFFERED_S = 0.1
LOCKED = SimpleNamespace(to_bool=lambda: True)


def limits(start, stop):
    return SimpleNamespace(start=lambda: start, stop=lambda: stop)


class StreamArgs:
    def __init__(self, cpu_format, otw_format):
        assert (cpu_format, otw_format) == ("fc32", "sc16")
        self.channels = [0]


class MultiUSRP:
    def __init__(self, args):
        self.args = dict(pair.split("=") for pair in args.split(","))
        self.zero_s = time.monotonic() - 1000
        self.command_time = None
        self.freq, self.gain = {}, {}
        self.burst = None
        self.streamed = {}

    def enable(self, direction, channels):
        self.streamed[direction] = len(channels)
        if self.get_mboard_name() == "B210" and sum(self.streamed.values()) == 3:
            raise RuntimeError("b200: 2 RX 1 TX and 1 RX 2 TX configurations not possible")

    def note(self, text):
        os.write(1, b"\0a vendor's chatter\0\n")
        with open(self.args["diary"], "a") as diary:
            print(text, file=diary)

    def now(self):
        return self.get_time_now().to_ticks(self.rate)

    def wait_for(self, sample):
        time.sleep(max(0, sample - self.now()) / self.rate)

    def tune(self, direction, request, chan):
        self.note(f"tune {direction} {chan} {'timed' if self.command_time else 'untimed'}")
        self.freq[direction, chan] = min(max(request.target_freq, 70e6), 6e9)

    def get_time_now(self):
        return TimeSpec(time.monotonic() - self.zero_s)

    def set_time_now(self, time_spec):
        self.zero_s = time.monotonic() - time_spec.get_real_secs()

    def set_command_time(self, time_spec):
        self.command_time = time_spec

    def clear_command_time(self):
        self.command_time = None

    def set_rx_rate(self, rate, chan):
        self.rate = 100e6 / round(100e6 / rate)

    def get_rx_rate(self, chan):
        return self.rate

    def set_rx_freq(self, tune_request, chan):
        self.tune("rx", tune_request, chan)

    def set_tx_freq(self, tune_request, chan):
        self.tune("tx", tune_request, chan)

    def get_rx_freq(self, chan):
        return self.freq.get(("rx", chan), 1e9)

    def get_tx_freq(self, chan):
        return self.freq.get(("tx", chan), 1e9)

    def set_rx_gain(self, gain, chan):
        self.gain["rx", chan] = round(gain)

    def set_tx_gain(self, gain, chan):
        self.gain["tx", chan] = round(4 * gain) / 4

    def get_rx_gain(self, chan):
        return self.gain.get(("rx", chan), 0)

    def get_tx_gain(self, chan):
        return self.gain["tx", chan]

    def get_rx_gain_range(self, chan):
        return limits(0, 76)

    def get_rx_sensor_names(self, chan):
        return ["lo_locked"]

    def get_rx_sensor(self, name, chan):
        return LOCKED

    def get_usrp_rx_info(self, chan):
        return {"mboard_serial": "31ABCDE"}

    set_tx_rate, get_tx_rate, get_tx_gain_range = set_rx_rate, get_rx_rate, get_rx_gain_range
    get_tx_sensor_names, get_tx_sensor, get_usrp_tx_info = get_rx_sensor_names, get_rx_sensor, get_usrp_rx_info

    def has_tx_power_reference(self, chan):
        return "calibrated" in self.args

    def get_tx_power_range(self, chan):
        return limits(-60, 16)

    def set_tx_power_reference(self, power_dbm, chan):
        self.set_tx_gain(power_dbm + 60, chan)

    def get_tx_power_reference(self, chan):
        return self.get_tx_gain(chan) - 60

    def get_num_mboards(self):
        return 1

    def get_mboard_name(self):
        return self.args.get("board", "B210")

    def get_rx_stream(self, args):
        self.enable("rx", args.channels)
        return RXStreamer(self, args.channels)

    def get_tx_stream(self, args):
        self.enable("tx", args.channels)
        return TXStreamer(self)


class RXStreamer:
    """Channel c hears the first transmit channel, turned by c quarter turns."""

    def __init__(self, usrp, channels):
        self.usrp, self.channels = usrp, channels
        self.next = self.end = self.captures = 0

    def issue_stream_cmd(self, command):
        if command._mode == StreamMode.stop_cont:
            return
        assert command._mode == StreamMode.num_done and not command.stream_now
        assert self.next == self.end, "samples of the last capture are still in the buffers"
        self.start = self.next = command.time_spec.to_ticks(self.usrp.rate)
        self.end = self.next + command.num_samps
        self.captures += 1
        self.overflows = str(self.captures) == self.usrp.args.get("overflow")

    def recv(self, np_array, metadata, timeout=0.1):
        assert np_array.dtype == np.complex64 and np_array.flags.c_contiguous and len(np_array) == len(self.channels)
        count = min(np_array.shape[1], PACKET_SAMPLES, self.end - self.next)
        if self.overflows and self.next > self.start:
            self.overflows, metadata.error_code = False, RXMetadataErrorCode.overflow
            return 0
        if count == 0 or self.next + count - self.usrp.now() > timeout * self.usrp.rate:
            metadata.error_code = RXMetadataErrorCode.timeout
            return 0
        self.usrp.wait_for(self.next + count)
        burst = self.usrp.burst
        while burst and burst is self.usrp.burst and burst.start + len(burst.samples) < self.next + count:
            time.sleep(0.001)  # On a busy host the sender may be behind.
        heard = burst.samples[self.next - burst.start :][:count] if burst else 0
        for row, channel in enumerate(self.channels):
            np_array[row, :count] = heard * 1j**channel
        metadata.error_code, metadata.time_spec = RXMetadataErrorCode.none, TimeSpec.from_ticks(self.next, self.usrp.rate)
        self.next += count
        return count


class TXStreamer:
    def __init__(self, usrp):
        self.usrp, self.news, self.bursts = usrp, queue.SimpleQueue(), 0

    def send(self, np_array, metadata, timeout=0.1):
        assert np_array.dtype == np.complex64 and np_array.flags.c_contiguous
        usrp = self.usrp
        if metadata.end_of_burst:
            usrp.burst = None
            usrp.note("off")
            self.news.put(TXMetadataEventCode.burst_ack)
            return np_array.shape[1]
        assert metadata.has_time_spec == (usrp.burst is None), "a burst's first packet has its time, and no other"
        if usrp.burst is None:
            usrp.burst = SimpleNamespace(start=metadata.time_spec.to_ticks(usrp.rate), samples=np_array[0, :0])
            usrp.note(f"on at gain {usrp.gain['tx', 0]}")
            self.bursts += 1
            if str(self.bursts) == usrp.args.get("underflow"):
                self.news.put(TXMetadataEventCode.underflow)
        usrp.wait_for(usrp.burst.start + len(usrp.burst.samples) - BUFFERED_S * usrp.rate)
        taken = np_array[0, :PACKET_SAMPLES]
        usrp.burst.samples = np.concatenate([usrp.burst.samples, taken])
        return len(taken)

    def recv_async_msg(self, async_metadata, timeout=0.1):
        try:
            async_metadata.event_code = self.news.get(timeout=timeout)
        except queue.Empty:
            return False
        return True
