/* The sizes of the shifter board, and of the array board that is built on it. */
#ifndef SHIFTER_BOARD_H
#define SHIFTER_BOARD_H

#include "beamrig.h"

#define SHIFTERS 8
#define PHASE_BITS 6

#define COUNT_BYTES 4
#define STATE_BYTES (COUNT_BYTES + 2 * SHIFTERS)

#if STATE_BYTES > BEAMRIG_MAX_PAYLOAD || PHASE_BITS > 8
#error "The state must fit in BEAMRIG_MAX_PAYLOAD, and a code in one byte."
#endif

/* The beamformer's keys in a description. */
#define SHIFTER_KEYS                                                                  \
  "\"elements\":" BEAMRIG_TEXT(SHIFTERS) ",\"chains\":1,\"architecture\":\"full\"," \
  "\"phaseBits\":" BEAMRIG_TEXT(PHASE_BITS) ",\"gainBits\":0"

enum { READ_BEAMFORMER = 0x10, SET_BEAMFORMER };

/* Latches a state. Returns NULL, or the reason for refusing it. */
const char *set_shifters(const uint8_t *state, size_t length);

#endif
