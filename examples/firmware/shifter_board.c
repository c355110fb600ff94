/* One RF chain of phase shifters, each behind a shift register of one byte. */
#include "shifter_board.h"

/* A higher code advances the signal. For shifters that count delay, latch the negative of each. */
static uint8_t codes[SHIFTERS];

static void latch(void) { port_latch(codes, sizeof codes); }

static uint32_t code_in(const uint8_t *state, size_t shifter) {
  return beamrig_get(state + COUNT_BYTES + 2 * shifter, 2);
}

/* Checks every code first, so that a refusal changes nothing. */
const char *set_shifters(const uint8_t *state, size_t length) {
  if (length != STATE_BYTES || beamrig_get(state, COUNT_BYTES) != SHIFTERS) return "the state has the wrong length";
  for (size_t i = 0; i < SHIFTERS; i++) {
    if (code_in(state, i) >> PHASE_BITS) return "a code has too many bits";
  }
  for (size_t i = 0; i < SHIFTERS; i++) codes[i] = (uint8_t)code_in(state, i);
  latch();
  return NULL;
}

static const char *execute(uint8_t command, const uint8_t *request, size_t length, struct beamrig_payload *reply) {
  if (command != READ_BEAMFORMER && command != SET_BEAMFORMER) return "it has no such command";
  const char *refusal = command == SET_BEAMFORMER ? set_shifters(request, length) : NULL;
  beamrig_put(reply->bytes, COUNT_BYTES, SHIFTERS);
  for (size_t i = 0; i < SHIFTERS; i++) beamrig_put(reply->bytes + COUNT_BYTES + 2 * i, 2, codes[i]);
  reply->length = STATE_BYTES;
  return refusal;
}

const struct beamrig_board shifter_board = {
    BEAMRIG_DESCRIPTION("Shifter board", BEAMRIG_TEXT(BOARD_SERIAL), "\"beamformer\":{" SHIFTER_KEYS "}"),
    latch,
    execute,
};
