/*
 * The shifter board with a receiver behind it: a demodulator at a fixed carrier, whose I and Q are converted once a
 * millisecond. It can sweep, so the controller sends several beams at once.
 */
#include <string.h>

#include "shifter_board.h"

#define ADC_BITS 10

#define SWEEP_HEADER_BYTES 16
#define START_BYTES 8
#define SAMPLE_BYTES 4
/* Four fit in a payload of 96 bytes. Raise both where there is memory. */
#define SWEEP_STATES 4

#if SWEEP_HEADER_BYTES + SWEEP_STATES * STATE_BYTES > BEAMRIG_MAX_PAYLOAD
#error "A sweep's states must fit in BEAMRIG_MAX_PAYLOAD."
#endif

enum { READ_RECEIVER = 0x20, SET_RECEIVER, CAPTURE, SWEEP = 0x24 };

/* Three f64, since an Arduino has none to compute with. Python's struct.pack("<3d", 5.8e9, 1000, 0) gives them. */
static const uint8_t TUNING[24] = {0, 0, 0, 0xa0, 0x4f, 0x9b, 0xf5, 0x41, 0, 0, 0, 0, 0, 0x40, 0x8f, 0x40};

/* Returns false if the clock is already past that millisecond. */
static bool wait_until(uint32_t due_ms) {
  uint32_t past_ms;
  do past_ms = port_now_ms() - due_ms;
  while (past_ms > UINT32_MAX / 2);
  return past_ms == 0;
}

/* Adds a capture to the reply. `timing` holds the number of samples and the alignment. */
static const char *capture(const uint8_t *timing, uint32_t settle_samples, struct beamrig_payload *reply) {
  const uint32_t samples = beamrig_get(timing, 4);
  const uint32_t alignment = beamrig_get(timing + 4, 4);
  const size_t room = BEAMRIG_MAX_PAYLOAD - reply->length;
  if (room < START_BYTES || samples > (room - START_BYTES) / SAMPLE_BYTES) return "the samples do not fit its memory";
  if (alignment == 0) return "the alignment is 0";

  /* The present millisecond has begun, so it does not count as settling. */
  const uint32_t start = (port_now_ms() + settle_samples + alignment) / alignment * alignment;
  uint8_t *at = reply->bytes + reply->length;
  memset(at, 0, START_BYTES);
  beamrig_put(at, 4, start);
  at += START_BYTES;
  for (uint32_t n = 0; n < samples; n++, at += SAMPLE_BYTES) {
    int16_t iq[2];
    if (!wait_until(start + n)) return "it missed a sample";
    port_convert(iq);
    beamrig_put(at, 2, (uint16_t)iq[0]);
    beamrig_put(at + 2, 2, (uint16_t)iq[1]);
  }
  reply->length = (size_t)(at - reply->bytes);
  return NULL;
}

static const char *sweep(const uint8_t *request, size_t length, struct beamrig_payload *reply) {
  const uint32_t count = length < SWEEP_HEADER_BYTES ? 0 : beamrig_get(request + 12, 4);
  if (count == 0 || count > SWEEP_STATES || length != SWEEP_HEADER_BYTES + count * STATE_BYTES) {
    return "the sweep has the wrong length";
  }
  const char *refusal = NULL;
  for (size_t at = SWEEP_HEADER_BYTES; at < length && !refusal; at += STATE_BYTES) {
    refusal = set_shifters(request + at, STATE_BYTES);
    if (!refusal) refusal = capture(request, beamrig_get(request + 8, 4), reply);
  }
  return refusal;
}

static const char *execute(uint8_t command, const uint8_t *request, size_t length, struct beamrig_payload *reply) {
  if (command == SWEEP) return sweep(request, length, reply);
  if (command == CAPTURE) return length < 8 ? "the payload is too short" : capture(request, 0, reply);
  if (command != READ_RECEIVER && command != SET_RECEIVER) return shifter_board.execute(command, request, length, reply);
  if (command == SET_RECEIVER && (length < sizeof TUNING || memcmp(request, TUNING, sizeof TUNING) != 0)) {
    return "it is fixed at 5.8 GHz, 1000 samples a second and a gain of 0 dB";
  }
  memcpy(reply->bytes, TUNING, sizeof TUNING);
  reply->length = sizeof TUNING;
  return NULL;
}

static void start(void) { shifter_board.start(); }

const struct beamrig_board array_board = {
    BEAMRIG_DESCRIPTION("Array board", BEAMRIG_TEXT(BOARD_SERIAL),
                        "\"beamformer\":{" SHIFTER_KEYS ",\"sweepStates\":" BEAMRIG_TEXT(SWEEP_STATES) "},"
                        "\"receiver\":{\"channels\":1,\"adcBits\":" BEAMRIG_TEXT(ADC_BITS) ","
                        "\"maxSweepBytes\":" BEAMRIG_TEXT(BEAMRIG_MAX_PAYLOAD) "}"),
    start,
    execute,
};
