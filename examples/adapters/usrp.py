"""One or more USRPs as a coherent receiver and a transmitter that share a sample clock. Needs UHD's Python module."""

import argparse
import math
import threading
import time

import numpy as np
import uhd
from uhd.types import RXMetadata, RXMetadataErrorCode, StreamCMD, StreamMode, TimeSpec, TuneRequest
from uhd.types import TXAsyncMetadata, TXMetadata, TXMetadataEventCode

from beamrig_adapter import Device, Receiver, Transmitter, serve

LOCK_LIMIT_S = 1.0
STREAM_LIMIT_S = 0.5
BLOCK_SAMPLES = 1 << 15


class Radio:
    """What the receiver and the transmitter share: the device, and its time counted in samples."""

    def __init__(self, options):
        self.usrp = uhd.usrp.MultiUSRP(options.args)
        self.rate_hz = options.rate
        self.lead_s = options.lead
        if options.reference:
            self.usrp.set_clock_source(options.reference)
            self.usrp.set_time_source(options.reference)
            for board in range(self.usrp.get_num_mboards()):
                await_lock(f"the reference of board {board}", lambda: self.usrp.get_mboard_sensor("ref_locked", board))
        elif self.usrp.get_num_mboards() > 1:
            raise ValueError("several USRPs need one 10 MHz and PPS: give --reference external")

    def zero_time(self, on_pps):
        """Comes after the rates are set, since a B200 changes its master clock to suit them."""
        if on_pps:
            self.usrp.set_time_unknown_pps(TimeSpec(0.0))
        else:
            self.usrp.set_time_now(TimeSpec(0.0))

    def require_rate(self, rate_hz):
        if not math.isclose(rate_hz, self.rate_hz, rel_tol=1e-9):
            raise ValueError(f"the rate would be {rate_hz:.10g} Hz, and --rate is {self.rate_hz:.10g}")

    def next_start(self, alignment):
        """The first multiple of `alignment` that a command sent now can still meet."""
        soonest = self.usrp.get_time_now().to_ticks(self.rate_hz) + math.ceil(self.lead_s * self.rate_hz)
        return -(-soonest // alignment) * alignment

    def time_of(self, sample):
        return TimeSpec.from_ticks(sample, self.rate_hz)

    def seconds_until(self, sample):
        return max(0.0, sample / self.rate_hz - self.usrp.get_time_now().get_real_secs())

    def tune(self, direction, channels, carrier_hz):
        """Tunes all channels at one instant, which makes their phases repeatable on boards that allow it."""
        set_freq, get_freq, sensor_names, sensor = (
            getattr(self.usrp, name.format(direction))
            for name in ("set_{}_freq", "get_{}_freq", "get_{}_sensor_names", "get_{}_sensor")
        )
        moment = self.next_start(1)
        self.usrp.set_command_time(self.time_of(moment))
        try:
            for channel in channels:
                set_freq(TuneRequest(carrier_hz), channel)
        finally:
            self.usrp.clear_command_time()
        time.sleep(self.seconds_until(moment))
        for channel in channels:
            # UHD goes to the nearest frequency that it has, however far off that is.
            if not math.isclose(get_freq(channel), carrier_hz, rel_tol=1e-6):
                raise ValueError(f"it tunes to {get_freq(channel):.10g} Hz at the nearest, not {carrier_hz:.10g}")
            if "lo_locked" in sensor_names(channel):
                await_lock(f"the oscillator of channel {channel}", lambda: sensor("lo_locked", channel))


class UsrpReceiver(Receiver):
    def __init__(self, radio, channels, antenna):
        super().__init__(len(channels))
        self.radio, self.usrp, self.channels = radio, radio.usrp, channels
        self.tuned_hz = None
        for channel in channels:
            self.usrp.set_rx_rate(radio.rate_hz, channel)
            radio.require_rate(self.usrp.get_rx_rate(channel))
            if antenna:
                self.usrp.set_rx_antenna(antenna, channel)
        self.streamer = self.usrp.get_rx_stream(stream_args(channels))
        # Some releases of UHD fill a copy of any array that is not contiguous, so samples pass through this one.
        self.block = np.empty((len(channels), BLOCK_SAMPLES), np.complex64)
        self.state = self.held()

    def held(self):
        first = self.channels[0]
        return self.usrp.get_rx_freq(first), self.radio.rate_hz, self.usrp.get_rx_gain(first)

    def tune(self, carrier_hz, sample_rate_hz, gain_db):
        self.radio.require_rate(sample_rate_hz)
        # Every run sets the receiver, and each tuning may change the phases between its channels.
        if carrier_hz != self.tuned_hz:
            self.tuned_hz = None
            self.radio.tune("rx", self.channels, carrier_hz)
            self.tuned_hz = carrier_hz
        for channel in self.channels:
            require_within("the gain in dB", gain_db, self.usrp.get_rx_gain_range(channel))
            self.usrp.set_rx_gain(gain_db, channel)
        return self.held()

    def capture(self, samples, alignment):
        captured = np.empty((len(self.channels), samples), "<c8")
        start = self.radio.next_start(alignment)
        command = StreamCMD(StreamMode.num_done)
        command.num_samps = samples
        command.stream_now = False  # A timed start is what aligns the channels.
        command.time_spec = self.radio.time_of(start)
        self.streamer.issue_stream_cmd(command)
        try:
            self.receive(captured, start)
        except Exception:
            self.drain()
            raise
        return start, captured.tobytes()

    def receive(self, captured, start):
        metadata = RXMetadata()
        limit_s = self.radio.seconds_until(start) + BLOCK_SAMPLES / self.radio.rate_hz + STREAM_LIMIT_S
        done = 0
        while done < captured.shape[1]:
            count = self.streamer.recv(self.block, metadata, limit_s)
            if metadata.error_code != RXMetadataErrorCode.none:
                raise RuntimeError(f"UHD reports {metadata.strerror()} after {done} samples")
            if done == 0 and metadata.time_spec.to_ticks(self.radio.rate_hz) != start:
                raise RuntimeError("the samples do not start at the time that was asked for")
            captured[:, done : done + count] = self.block[:, :count]
            done += count

    def drain(self):
        """What is left of a failed capture must not pass for the start of the next."""
        self.streamer.issue_stream_cmd(StreamCMD(StreamMode.stop_cont))
        while self.streamer.recv(self.block, RXMetadata(), 0.1):
            pass


class UsrpTransmitter(Transmitter):
    def __init__(self, radio, channels, back_off_db, full_scale_dbm):
        super().__init__(len(channels))
        self.radio, self.usrp, self.channels = radio, radio.usrp, channels
        self.back_off_db, self.full_scale_dbm = back_off_db, full_scale_dbm
        self.tuned_hz = self.player = None
        self.stopping = threading.Event()
        for channel in channels:
            if full_scale_dbm is None and not self.usrp.has_tx_power_reference(channel):
                raise ValueError(f"UHD has no power calibration for channel {channel}: give --full-scale-dbm")
            self.usrp.set_tx_rate(radio.rate_hz, channel)
            radio.require_rate(self.usrp.get_tx_rate(channel))
        self.streamer = self.usrp.get_tx_stream(stream_args(channels))

    def start(self, waveform, carrier_hz, power_dbm):
        samples = np.array([np.frombuffer(channel, "<c8") for channel in waveform]) * 10 ** (-self.back_off_db / 20)
        length = samples.shape[1]
        if length == 0:
            raise ValueError("no waveform is loaded")
        peak = max(np.abs(samples.real).max(), np.abs(samples.imag).max())
        if peak > 1:
            raise ValueError(f"the waveform would clip: raise --back-off-db by {20 * math.log10(peak):.1f} or more")
        if carrier_hz != self.tuned_hz:
            self.tuned_hz = None
            self.radio.tune("tx", self.channels, carrier_hz)
            self.tuned_hz = carrier_hz
        powers_dbm = [self.set_power(power_dbm, channel) for channel in self.channels]

        block = np.tile(samples, -(-BLOCK_SAMPLES // length)).astype(np.complex64)
        while self.streamer.recv_async_msg(TXAsyncMetadata(), 0.0):
            pass  # News of the last burst.
        start = self.radio.next_start(length)
        self.stopping.clear()
        self.player = threading.Thread(target=self.play, args=(block, start), daemon=True)
        self.player.start()
        time.sleep(self.radio.seconds_until(start))
        return self.usrp.get_tx_freq(self.channels[0]), powers_dbm[0]

    def set_power(self, power_dbm, channel):
        """Returns the power that a waveform of unit mean power then has."""
        usrp = self.usrp
        if self.full_scale_dbm is None:
            require_within("the power in dBm", power_dbm, usrp.get_tx_power_range(channel), -self.back_off_db)
            usrp.set_tx_power_reference(power_dbm + self.back_off_db, channel)
            return usrp.get_tx_power_reference(channel) - self.back_off_db
        at_no_gain_dbm = self.full_scale_dbm - self.back_off_db
        require_within("the power in dBm", power_dbm, usrp.get_tx_gain_range(channel), at_no_gain_dbm)
        usrp.set_tx_gain(power_dbm - at_no_gain_dbm, channel)
        return usrp.get_tx_gain(channel) + at_no_gain_dbm

    def play(self, block, start):
        """Ends at the first gap in the stream, after which the waveform would be out of step with the clock."""
        metadata, news = TXMetadata(), TXAsyncMetadata()
        metadata.start_of_burst = metadata.has_time_spec = True
        metadata.time_spec = self.radio.time_of(start)
        sent = 0
        try:
            while not self.stopping.is_set():
                count = self.streamer.send(np.ascontiguousarray(block[:, sent:]), metadata, STREAM_LIMIT_S)
                if count:
                    metadata.start_of_burst = metadata.has_time_spec = False
                sent = (sent + count) % block.shape[1]
                if self.streamer.recv_async_msg(news, 0.0) and news.event_code != TXMetadataEventCode.burst_ack:
                    print(f"The transmitter stopped: UHD reports {news.event_code}.")
                    break
        finally:
            end = TXMetadata()
            end.end_of_burst = True
            self.streamer.send(np.zeros((len(self.channels), 1), np.complex64), end, STREAM_LIMIT_S)

    def is_playing(self):
        return self.player.is_alive()

    def stop(self):
        if not self.player:
            return
        self.stopping.set()
        self.player.join()
        self.player = None
        # The device plays what it has buffered, and then acknowledges the burst.
        news = TXAsyncMetadata()
        while self.streamer.recv_async_msg(news, STREAM_LIMIT_S) and news.event_code != TXMetadataEventCode.burst_ack:
            pass


def stream_args(channels):
    args = uhd.usrp.StreamArgs("fc32", "sc16")
    args.channels = channels
    return args


def await_lock(what, read_sensor):
    deadline = time.monotonic() + LOCK_LIMIT_S
    while not read_sensor().to_bool():
        if time.monotonic() > deadline:
            raise RuntimeError(f"{what} did not lock in {LOCK_LIMIT_S:g} s")
        time.sleep(0.01)


def require_within(what, value, limits, offset=0.0):
    """UHD would go to the nearest value that it has, and say nothing."""
    low, high = limits.start() + offset, limits.stop() + offset
    if not low <= value <= high:
        raise ValueError(f"{what} is {value:g}, and its range is {low:g} to {high:g}")


def open_device(options):
    radio = Radio(options)
    if radio.usrp.get_mboard_name() == "B210" and len(options.rx or []) + len(options.tx or []) == 3:
        raise ValueError("a B210 cannot stream two channels one way and one the other: give --rx and --tx equally many channels")
    roles = []
    if options.rx:
        roles.append(UsrpReceiver(radio, options.rx, options.rx_antenna))
    if options.tx:
        roles.append(UsrpTransmitter(radio, options.tx, options.back_off_db, options.full_scale_dbm))
    radio.zero_time(on_pps=bool(options.reference))
    info = radio.usrp.get_usrp_rx_info(options.rx[0]) if options.rx else radio.usrp.get_usrp_tx_info(options.tx[0])
    model = f"USRP {radio.usrp.get_mboard_name()}"
    return Device(model, roles, info.get("mboard_serial"), fixedRateHz=options.rate, options=vars(options))


def parse_options():
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("--args", required=True, help="UHD's device arguments, such as serial=31ABCDE")
    add("--rate", type=float, required=True, help="the rig's sampleRateHz")
    add("--rx", type=int, nargs="+", metavar="CHANNEL", help="the channels that receive")
    add("--tx", type=int, nargs="+", metavar="CHANNEL", help="the channels that transmit")
    add("--rx-antenna", help="such as RX2")
    add("--reference", choices=["external", "gpsdo"], help="the source of 10 MHz and PPS")
    add("--lead", type=float, default=0.05, help="how far ahead timed commands are sent, in s (%(default)s)")
    add("--back-off-db", type=float, default=12.0, help="room for the waveform's peaks (%(default)s)")
    add("--full-scale-dbm", type=float, help="measured power of a full-scale tone at 0 dB gain")
    options = parser.parse_args()
    if not options.rx and not options.tx:
        parser.error("give --rx, --tx or both")
    return options


if __name__ == "__main__":
    chosen = parse_options()
    serve(lambda: open_device(chosen))
