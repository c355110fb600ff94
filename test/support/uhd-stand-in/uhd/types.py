from enum import Enum

StreamMode = Enum("StreamMode", "start_cont stop_cont num_done num_more")
RXMetadataErrorCode = Enum("RXMetadataErrorCode", "none timeout late overflow")
TXMetadataEventCode = Enum("TXMetadataEventCode", "burst_ack underflow time_error")


class TimeSpec:
    def __init__(self, seconds):
        self.seconds = seconds

    @staticmethod
    def from_ticks(ticks, rate):
        return TimeSpec(ticks / rate)

    def to_ticks(self, rate):
        return round(self.seconds * rate)

    def get_real_secs(self):
        return self.seconds


class TuneRequest:
    def __init__(self, target_freq):
        self.target_freq = target_freq


# Like UHD's own classes, these take no attribute that they do not have.


class StreamCMD:
    __slots__ = "_mode", "num_samps", "stream_now", "time_spec"

    def __init__(self, mode):
        self._mode, self.num_samps, self.stream_now = mode, 0, True


class RXMetadata:
    __slots__ = "error_code", "time_spec"

    def strerror(self):
        return f"ERROR_CODE_{self.error_code.name.upper()}"


class TXMetadata:
    __slots__ = "has_time_spec", "time_spec", "start_of_burst", "end_of_burst"

    def __init__(self):
        self.has_time_spec = self.start_of_burst = self.end_of_burst = False


class TXAsyncMetadata:
    __slots__ = ("event_code",)
